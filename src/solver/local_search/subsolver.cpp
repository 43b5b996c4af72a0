// The turns of the local search on a problem's plan. It makes the first schedule, and gets most of the work
// for as long as it improves on the best one.
#include <algorithm>
#include <limits>

#include "solver/local_search/completion.hpp"
#include "solver/local_search/local_search.hpp"
#include "solver/portfolio/subsolver.hpp"

namespace utvpi::detail::solver {
namespace {

class Planning final : public Subsolver {
 public:
  explicit Planning(Worker& worker)
      : worker_(worker), instance_(*worker.problem.instance), exchange_(worker.exchange) {}

  [[nodiscard]] bool goes_first() const override { return true; }

  [[nodiscard]] double promise() const override {
    constexpr double kWhileRefused = 0.15;
    constexpr double kAtFirst = 0.1;
    // With no objective, the plan has nothing to offer beyond the schedule that was refused.
    if (refused_ && !worker_.problem.objective) return 0;
    constexpr double kStallsUntilNeedy = 8;
    const double need = exchange_.solution_count() == 0 ? worker_.age(kStallsUntilNeedy) : 0;
    const double want = std::max({kAtFirst, hopelessness(), worker_.ripeness(), need});
    return keenness() * (refused_ ? kWhileRefused : 1) * want;
  }
  // Other searches polish its schedules for quick gains, which must not starve the long runs that annealing
  // needs.
  [[nodiscard]] double reserved() const override { return kMostShare * hopelessness() * keenness(); }

  Turn run(std::int64_t work) override {
    const Turn before{all_work(), worker_.gain};
    if (!search_) {
      search_.emplace(instance_, worker_.seed(), !worker_.options.first_order.empty());
    } else {
      adopt_incumbent();
      const std::optional<Node> objective = worker_.problem.objective;
      search_->run(work, objective ? static_cast<double>(exchange_.gap().min) : 0);
      ++worker_.statistics.local_turns;
    }
    const std::int64_t searched = all_work();
    const bool was_unsolved = exchange_.solution_count() == 0;
    if (is_worth_handing_over() && !hand_over()) exchange_.finish(Outcome::Exhausted);
    worker_.statistics.tabu_moves = search_->tabu_moves();
    worker_.statistics.annealing_moves = search_->annealing_moves();
    worker_.report();
    const Turn turn{std::max(all_work() - before.work, work / kShortestTurn), worker_.gain - before.gain};
    spent_ += turn.work;
    // Until there is a schedule, breaking less is progress, and a dear repair is no reason to give up.
    if (was_unsolved) {
      const double violation = search_->best().cost.violation;
      spent_ -= all_work() - searched;
      if (violation < std::exchange(least_violation_, std::min(violation, least_violation_)))
        improved_at_ = spent_;
    }
    return turn;
  }

 private:
  static constexpr std::int64_t kPatience = 20;  // in first turns
  static constexpr double kMostPatience = 6;     // in times what the last gain took
  static constexpr double kMostShare = 0.9;
  static constexpr std::int64_t kShortestTurn = 4;

  [[nodiscard]] std::int64_t all_work() const { return (search_ ? search_->work() : 0) + worker_.work(); }

  /// From 1 down to 0, as it goes without a better schedule for several times as long as the last one took.
  [[nodiscard]] double keenness() const {
    if (worker_.fixed_search_only) return 0;
    if (search_ && !refused_ && has_better()) return 1;
    const double patience =
        (1 + kMostPatience * hopelessness()) *
        static_cast<double>(improved_at_ + kPatience * worker_.options.parameters.first_turn);
    return 1 / (1 + std::pow(static_cast<double>(spent_ - improved_at_) / patience, 2));
  }

  /// From 0 to 1, how far off a proof is: by the worker's doubt, by the age of the run, or by a gap that is
  /// wide for so many tasks.
  [[nodiscard]] double hopelessness() const {
    constexpr double kStallsUntilSure = 100;
    constexpr double kStallsUntilGrown = 30;
    constexpr double kPerGap = 0.5;
    if (exchange_.solution_count() == 0 || refused_) return 0;
    const double gap = exchange_.relative_gap();
    const double age = static_cast<double>(improved_at_) /
                       (kStallsUntilSure * static_cast<double>(worker_.options.parameters.warm_up) + 1);
    const double by_gap =
        kPerGap *
        (gap * std::sqrt(static_cast<double>(instance_.activities.size() + instance_.selectors.size())) - 1);
    // Every gap is wide at first, and many proofs end within a second.
    const double grown = worker_.age(kStallsUntilGrown);
    return std::min(1.0, std::max({worker_.doubt(), age, grown * grown * std::min(by_gap, 1.0)}));
  }

  void adopt_incumbent() {
    const std::int64_t count = exchange_.solution_count();
    if (std::exchange(solutions_seen_, count) == count || !worker_.problem.objective) return;
    const Assignment best = exchange_.best();
    const auto cost = static_cast<double>(value_of(best, *worker_.problem.objective));
    search_->adopt(best, cost);
  }

  // That costs a pass over the whole problem, so it waits until the local search has done several times as
  // much, or as much for a large gain.
  [[nodiscard]] bool is_worth_handing_over() const {
    constexpr std::int64_t kWorkPerHandover = 5;
    constexpr double kLeap = 0.05;
    const PenalisedCost cost = search_->best().cost;
    const bool is_due = search_->work() - handed_at_ >= kWorkPerHandover * handover_work_;
    if (!(cost < handed_)) return false;
    if (cost.violation > 0) return exchange_.solution_count() == 0 && is_due && spent_ > 0;
    const auto [bound, ceiling] = exchange_.gap();
    const bool is_leap =
        cost.objective < static_cast<double>(ceiling) - kLeap * std::abs(static_cast<double>(ceiling)) &&
        search_->work() - handed_at_ >= handover_work_;
    const bool is_urgent = handed_.violation > 0 || cost.objective <= static_cast<double>(bound) || is_leap;
    return has_better() && (is_due || (!refused_ && is_urgent));
  }

  [[nodiscard]] bool has_better() const {
    const PenalisedCost cost = search_->best().cost;
    return cost.violation == 0 && cost < handed_ &&
           (exchange_.solution_count() == 0 || cost.objective <= static_cast<double>(exchange_.gap().max));
  }

  /// Returns false if the problem has no better solution.
  bool hand_over() {
    const std::int64_t began = worker_.work();
    const std::int64_t solutions = exchange_.solution_count();
    const Schedule& schedule = search_->best();
    if (!worker_.return_to_root() || !worker_.adopt_incumbent()) return false;
    const std::string_view own_name = std::exchange(worker_.finder, search_->finder());
    const bool held = schedule.cost.violation == 0 && complete_schedule(worker_, instance_, schedule);
    bool open = worker_.return_to_root();
    if (open && !held) {
      worker_.finder = "repair of a schedule";
      worker_.statistics.repaired_schedules += repair_schedule(worker_, instance_, schedule) ? 1 : 0;
      open = worker_.return_to_root();
    }
    if (open && exchange_.solution_count() == 0) {
      worker_.statistics.repaired_schedules += delay_schedule(worker_, instance_, schedule) ? 1 : 0;
      open = worker_.return_to_root();
    }
    worker_.finder = own_name;
    worker_.statistics.completed_schedules += held ? 1 : 0;
    handed_at_ = search_->work();
    handover_work_ = worker_.work() - began;
    handed_ = schedule.cost;
    if (exchange_.solution_count() > solutions) improved_at_ = spent_;
    refused_ = !held && schedule.cost.violation == 0;
    if (refused_) {
      ++worker_.statistics.refused_schedules;
      search_->disown_best();
      handed_ = {};
      solutions_seen_ = 0;
    }
    return open && worker_.adopt_incumbent();
  }

  Worker& worker_;
  const SchedulingInstance& instance_;
  Exchange& exchange_;
  std::optional<LocalSearch> search_;
  PenalisedCost handed_;
  std::int64_t handed_at_ = 0;
  std::int64_t handover_work_ = 0;
  std::int64_t solutions_seen_ = 0;
  std::int64_t spent_ = 0;
  std::int64_t improved_at_ = 0;
  double least_violation_ = std::numeric_limits<double>::infinity();
  bool refused_ = false;  // its latest schedule broke a constraint that the plan does not see
};

}  // namespace

std::unique_ptr<Subsolver> make_planning(Worker& worker) {
  const SearchOptions& options = worker.options;
  return worker.problem.instance && options.parameters.local_search && !options.enumerate
             ? std::make_unique<Planning>(worker)
             : nullptr;
}

}  // namespace utvpi::detail::solver
