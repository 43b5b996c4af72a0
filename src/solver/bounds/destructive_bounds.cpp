// Refutes the objective from below: with a share of the work, it supposes a value a little above the bound.
// The steps double while they are refuted. Under such a tight bound, the solutions that it meets are good
// ones.
#include <algorithm>

#include "solver/cdcl/search/worker.hpp"
#include "solver/constraints/cumulative.hpp"
#include "solver/constraints/machine.hpp"

namespace utvpi::detail::solver {
namespace {

class DestructiveBounds final : public Technique {
 public:
  explicit DestructiveBounds(Worker& worker)
      : worker_(worker), state_(worker.state), objective_(*worker.problem.objective) {}

  bool take_turn() override {
    const bool wanted =
        worker_.stalled() && !worker_.fixed_search_only && worker_.exchange.solution_count() > 0;
    const double ripeness = worker_.ripeness();
    credit_ += wanted ? ripeness * ripeness * share_ * static_cast<double>(worker_.work() - credited_) : 0;
    while (wanted && credit_ > 0 && !state_.fixed(objective_) && !worker_.exchange.finished()) {
      const std::int64_t before = worker_.work();
      if (!attempt()) return false;
      credit_ -= static_cast<double>(worker_.work() - before + 1);
    }
    credited_ = worker_.work();
    return true;
  }

 private:
  // For each unit of the search's own work.
  static constexpr double kFirstShare = 0.25;
  static constexpr double kLeastShare = 0.01;
  static constexpr double kFading = 0.9;       // with each attempt that decides nothing
  static constexpr double kLeastReach = 0.05;  // at first, and after a success

  bool attempt() {
    const Weight width = state_.width(objective_);
    const auto step = static_cast<Weight>(reach_ * static_cast<double>(width));
    const Literal low = at_most(objective_, state_.lower(objective_) + step);
    const Literals assumptions{worker_.problem.breaks_symmetry.value_or(kTrue), low};
    // The best solution is too far off to be a guide.
    worker_.brancher.forget_values();
    const Verdict verdict = worker_.search(worker_.options.parameters.first_restart, assumptions);
    if (verdict == Verdict::Solved) worker_.offer(worker_.solution());
    worker_.brancher.guide(worker_.exchange.best());
    state_.charge(4 * worker_.problem.node_count());
    if (verdict == Verdict::Undecided) {
      reach_ = reach_ / 8;
      share_ = std::max(share_ * kFading, kLeastShare);
    } else {
      ++worker_.statistics.ascents;
      reach_ = std::clamp(2 * reach_, kLeastReach, 0.5);
      share_ = kFirstShare;
    }
    return worker_.return_to_root() && (verdict != Verdict::Refuted || worker_.add_fact(!low)) &&
           worker_.adopt_incumbent();
  }

  Worker& worker_;
  State& state_;
  Node objective_;
  double reach_ = kLeastReach;  // of the gap
  double share_ = kFirstShare;
  double credit_ = 0;
  std::int64_t credited_ = 0;
};

}  // namespace

std::unique_ptr<Technique> make_destructive_bounds(Worker& worker) {
  const Problem& problem = worker.problem;
  const bool schedules =
      worker.on_graph || !problem.all<Machine>().empty() || !problem.all<Cumulative>().empty();
  return problem.objective && schedules && worker.number == 0 ? std::make_unique<DestructiveBounds>(worker)
                                                              : nullptr;
}

}  // namespace utvpi::detail::solver
