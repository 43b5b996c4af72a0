#include "flatzinc/graph_only/graph_only.hpp"

#include "flatzinc/graph_only/diagnosis_text.hpp"
#include "flatzinc/graph_only/direct.hpp"
#include "flatzinc/graph_only/translate.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr std::string_view kGraphSearchName = "graph";

/// Passes on a solution that has been checked already. Gecode's confirmation would cost more than finding it.
class TrustingListener final : public Listener {
 public:
  explicit TrustingListener(Reporter& reporter) : reporter_(reporter) {}

  bool solution(std::span<const int> values) override {
    return reporter_.solution({{values.begin(), values.end()}, {}, {}});
  }
  void objective_bound(std::int64_t bound) override { reporter_.objective_bound(static_cast<double>(bound)); }
  void statistic(std::string_view name, std::int64_t value) override { reporter_.statistic(name, value); }

 private:
  Reporter& reporter_;
};

bool asks_for_search(const Model& model, const Annotations& annotations, const Options& options) {
  const bool steered = !annotations.searches.empty() || !annotations.warm_start.empty() ||
                       annotations.int_default || annotations.bool_default;
  return options.no_routing || options.search != SearchKind::Auto || (steered && !options.free_search) ||
         (model.goal == Goal::Satisfy && options.wants_many());
}

[[noreturn]] void finish_explained(const std::string& explanation, Reporter& reporter) {
  reporter.start_search(kGraphSearchName);
  reporter.comment_if_unsatisfiable(explanation);
  reporter.finish(Outcome::Exhausted);
}

}  // namespace

void explain_from_graph(const Model& model, Reporter& reporter) {
  if (model.empty_domain) {
    finish_explained("No solution: the declaration of " + *model.empty_domain + " leaves it no value.",
                     reporter);
  }
  if (model.variables.size() > graph_only::kMostVariables) {
    return reporter.warn("--explain takes at most " + std::to_string(graph_only::kMostVariables) +
                         " variables");
  }
  if (const auto diagnosis = graph_only::diagnose(model))
    finish_explained(describe(model, *diagnosis), reporter);
  reporter.comment_if_unsatisfiable(
      "No solution, but the unconditional UTVPI constraints and the bounds can all hold together.\n"
      "The conflict needs other constraints or search.");
}

void solve_from_graph(const Model& model, const Annotations& annotations, const Options& options,
                      Reporter& reporter) {
  if (asks_for_search(model, annotations, options)) return;
  const auto constraints = graph_only::whole_model_as_graph(model);
  if (!constraints) return;
  reporter.start_search(kGraphSearchName);
  TrustingListener listener(reporter);
  const bool solved = graph_only::solve_directly(model, *constraints, listener);
  reporter.finish(solved && model.goal == Goal::Satisfy ? Outcome::Stopped : Outcome::Exhausted);
}

}  // namespace utvpi::detail::flatzinc
