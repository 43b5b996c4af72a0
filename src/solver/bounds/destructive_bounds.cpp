// Destructive lower bounds (Klein and Scholl, 1999): assume an objective a little above the bound, and try to
// refute that. The steps double while they succeed. Under so tight a bound, any solution is a good one.
#include <algorithm>

#include "solver/cdcl/search/worker.hpp"
#include "solver/constraints/cumulative.hpp"
#include "solver/constraints/disjunctive.hpp"

namespace utvpi::detail::solver {
namespace {

class DestructiveBounds final : public Technique {
 public:
  explicit DestructiveBounds(Worker& worker)
      : worker_(worker),
        state_(worker.state),
        objective_(*worker.problem.objective),
        budget_(worker.allocator.open()) {}

  bool take_turn() override {
    if (!worker_.is_warm() || worker_.fixed_search_only || worker_.exchange.solution_count() == 0)
      return true;
    budget_.priority = {.when_easy = 0.05, .when_hard = 0.25};
    while (budget_.has_credit() && !state_.fixed(objective_) && !worker_.exchange.finished()) {
      const Weight bound = state_.lower(objective_);
      if (!attempt()) return false;
      worker_.bill(budget_, 0, {.progress = state_.lower(objective_) > bound});
    }
    return true;
  }

 private:
  static constexpr double kLeastReach = 0.05;  // at first, and after a success

  bool attempt() {
    const Weight width = state_.width(objective_);
    const auto step = static_cast<Weight>(reach_ * static_cast<double>(width));
    const Literal low = at_most(objective_, state_.lower(objective_) + step);
    const Literals assumptions{worker_.problem.breaks_symmetry.value_or(kTrue), low};
    // The incumbent is too far off to be a guide.
    worker_.brancher.forget_values();
    const Verdict verdict = worker_.search(worker_.options.parameters.first_restart, assumptions);
    if (verdict == Verdict::Solved) worker_.offer(worker_.solution());
    worker_.brancher.guide(worker_.exchange.incumbent());
    state_.charge(4 * worker_.problem.node_count());
    if (verdict == Verdict::Undecided) {
      reach_ = reach_ / 8;

    } else {
      ++worker_.statistics.destructive_steps;
      reach_ = std::clamp(2 * reach_, kLeastReach, 0.5);
    }
    return worker_.return_to_root() && (verdict != Verdict::Refuted || worker_.add_fact(!low)) &&
           worker_.adopt_incumbent();
  }

  Worker& worker_;
  State& state_;
  Node objective_;
  Budget& budget_;
  double reach_ = kLeastReach;  // of the gap
};

}  // namespace

std::unique_ptr<Technique> make_destructive_bounds(Worker& worker) {
  const Problem& problem = worker.problem;
  const bool schedules =
      worker.on_graph || !problem.all<Disjunctive>().empty() || !problem.all<Cumulative>().empty();
  return problem.objective && schedules && worker.number == 0 ? std::make_unique<DestructiveBounds>(worker)
                                                              : nullptr;
}

}  // namespace utvpi::detail::solver
