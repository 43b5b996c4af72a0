#include "flatzinc/backends/choice.hpp"

#include <stdexcept>

#include "flatzinc/backends/graph/diagnosis_text.hpp"
#include "flatzinc/backends/graph/direct.hpp"
#include "flatzinc/backends/integer_limit.hpp"
#include "flatzinc/learning/learning_search.hpp"
#include "flatzinc/search/gecode_search.hpp"

namespace utvpi::detail::flatzinc {
namespace {

bool orders_search(const Annotations& annotations) {
  return !annotations.searches.empty() || !annotations.warm_start.empty() || annotations.int_default ||
         annotations.bool_default;
}

bool directs_search(const Annotations& annotations) {
  return orders_search(annotations) || annotations.neighbourhood ||
         (annotations.restarts && annotations.restarts->kind != RestartKind::None);
}

}  // namespace

Backends::Backends(const Model& model, const Options& options, Listener& listener)
    : model_(model), options_(options), listener_(listener), annotations_(read_annotations(model)) {
  for (const std::string& warning : annotations_.warnings) listener.warn(warning);
}

Backends::~Backends() = default;

Result Backends::solve() {
  Result result;
  std::optional<Outcome> outcome = try_explanation(result.explanation);
  if (!outcome) outcome = try_graph();
  if (!outcome) outcome = try_learning();
  if (!outcome) {
    learning_.reset();
    gecode_ = std::make_unique<GecodeSearch>(model_, annotations_, options_, listener_);
    outcome = gecode_->run();
  }
  result.outcome = *outcome;
  if (result.outcome == Outcome::Exhausted) {
    LimitNote note = check_integer_limit(model_, listener_.has_solution(), listener_.best_cost());
    result.caveat = std::move(note.message);
    result.objective_at_limit = note.objective_at_limit;
  }
  return result;
}

std::optional<Outcome> Backends::try_explanation(std::string& explanation) {
  if (!options_.explain) return std::nullopt;
  if (model_.empty_domain) {
    explanation = "No solution: the declaration of " + *model_.empty_domain + " leaves it no value.";
  } else if (const auto diagnosis = graph_only::diagnose(model_)) {
    explanation = describe(model_, *diagnosis);
  } else {
    explanation =
        "No solution, but the unconditional UTVPI constraints and the bounds can all hold together.\n"
        "The conflict needs other constraints or search.";
    return std::nullopt;
  }
  listener_.start_search(graph_only::kSearchName);
  return Outcome::Exhausted;
}

std::optional<Outcome> Backends::try_graph() {
  const bool asks_for_search = options_.no_routing || options_.search != SearchKind::Auto ||
                               (orders_search(annotations_) && !options_.free_search) ||
                               (model_.goal == Goal::Satisfy && options_.wants_many());
  return asks_for_search ? std::nullopt : graph_only::solve_directly(model_, listener_);
}

std::optional<Outcome> Backends::try_learning() {
  const bool forced = options_.search == SearchKind::Learning;
  const bool asks_for_gecode = options_.search == SearchKind::Gecode || options_.no_routing ||
                               (directs_search(annotations_) && !options_.free_search);
  if (asks_for_gecode && !forced) return std::nullopt;

  learning_ = std::make_unique<LearningSearch>(model_, options_);
  if (const auto& obstacle = learning_->obstacle()) {
    const std::string why = "the learning search cannot explain " + *obstacle;
    if (forced) throw std::runtime_error(why);
    listener_.progress(why);
    return std::nullopt;
  }
  if (!forced && !options_.free_search && !learning_->has_choices()) return std::nullopt;
  return learning_->run(annotations_, forced ? std::nullopt : std::optional(options_.most_blocked_solutions),
                        listener_);
}

}  // namespace utvpi::detail::flatzinc
