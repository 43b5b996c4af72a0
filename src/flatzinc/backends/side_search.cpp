#include "flatzinc/backends/side_search.hpp"

#include "flatzinc/backends/choice.hpp"
#include "flatzinc/input_error.hpp"

namespace utvpi::detail::flatzinc {
namespace {

class FirstSolution final : public Listener {
 public:
  void start_search(std::string_view /*name*/) override {}
  void expect_distinct_solutions() override {}
  bool solution(Solution solution) override {
    found = std::move(solution);
    return false;
  }
  void objective_bound(Number /*bound*/) override {}
  void statistic(std::string_view /*name*/, std::int64_t /*value*/) override {}
  void add_statistics(std::function<void(NamedCounts&)> /*source*/) override {}
  void warn(std::string_view /*message*/) override {}
  void progress(std::string_view /*message*/) override {}
  [[nodiscard]] bool has_solution() const override { return found.has_value(); }
  [[nodiscard]] std::optional<Number> best_cost() const override { return std::nullopt; }

  std::optional<Solution> found;
};

}  // namespace

SideAnswer search_aside(Model& question, std::int64_t nodes) try {
  question.goal = Goal::Satisfy;
  question.objective = Value();
  Options options;
  options.node_limit = nodes;
  options.free_search = true;
  const Annotations none;
  FirstSolution listener;
  const Outcome outcome = Backends(question, none, options, listener, {}).solve();
  const bool is_refuted = outcome == Outcome::Exhausted && !listener.found;
  return {std::move(listener.found), is_refuted};
} catch (const InputError&) {
  return {};
}

}  // namespace utvpi::detail::flatzinc
