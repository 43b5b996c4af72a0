// Tries the warm start before any search, and completes each solution of an external search.
#include "solver/cdcl/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

class Hints final : public Technique {
 public:
  explicit Hints(Worker& worker) : worker_(worker), options_(worker.options) {}

  bool take_turn() override {
    if (!begun_) {
      begun_ = true;
      if (!start_warm() || !worker_.add_clauses(options_.known_clauses)) return false;
    }
    const std::optional<Suggestion> suggestion = worker_.exchange.take_suggestion();
    if (!suggestion) return true;
    return worker_.follow(suggestion->values, options_.parameters.value_lns_conflicts) &&
           worker_.add_fact(at_most(*worker_.problem.objective, suggestion->ceiling));
  }

 private:
  bool start_warm() {
    if (options_.warm_start.empty()) return true;
    worker_.brancher.prefer(options_.warm_start);
    if (!options_.warm_start_order.empty()) {
      if (worker_.try_bounds(options_.warm_start)) return worker_.adopt_incumbent();
      if (!place_in_order({}) || !place_in_order(options_.warm_start_order)) return false;
      if (worker_.exchange.solution_count() > 0) return true;
    }
    return worker_.follow(options_.warm_start, options_.parameters.hint_conflicts);
  }

  // Each task takes the machine that it had if it can, and the first start that is not below its literal in
  // `floors`.
  bool place_in_order(const Literals& floors) {
    Literals choices;
    std::copy_if(options_.warm_start.begin(), options_.warm_start.end(), std::back_inserter(choices),
                 [&](Literal each) { return worker_.problem.is_boolean(each.node); });
    std::vector<Node> starts;
    for (const Literal floor : options_.warm_start_order) starts.push_back(opposite(floor.node));
    const std::int64_t conflicts = options_.parameters.dispatch_conflicts;
    if (worker_.assume_where_possible(choices) && worker_.assume_where_possible(floors) &&
        worker_.fix_at_least_values(starts, conflicts) && worker_.search(conflicts) == Verdict::Solved) {
      ++worker_.statistics.reordered_starts;
      worker_.offer(worker_.solution());
    }
    return worker_.return_to_root() && worker_.adopt_incumbent();
  }

  Worker& worker_;
  const SearchOptions& options_;
  bool begun_ = false;
};

}  // namespace

std::unique_ptr<Technique> make_hints(Worker& worker) {
  return worker.number == 0 ? std::make_unique<Hints>(worker) : nullptr;
}

}  // namespace utvpi::detail::solver
