// The turns of the local search. It makes the first schedule, and hands each better one over to the worker,
// which completes it into a solution.
#include <algorithm>
#include <limits>

#include "solver/local_search/schedules/completion.hpp"
#include "solver/local_search/schedules/local_search.hpp"
#include "solver/local_search/subsolvers.hpp"

namespace utvpi::detail::solver {
namespace {

class LocalSearchTurns final : public Subsolver {
 public:
  explicit LocalSearchTurns(Worker& worker)
      : worker_(worker), instance_(*worker.problem.instance), exchange_(worker.exchange) {}

  [[nodiscard]] bool goes_first() const override { return true; }

  [[nodiscard]] std::int64_t setup_work() const override { return 0; }

  [[nodiscard]] Priority priority() const override {
    // With no objective, it has nothing to offer beyond the schedule that was refused.
    if (worker_.fixed_search_only || (refused_ && !worker_.problem.objective)) return {};
    const bool has_incumbent = exchange_.solution_count() > 0;
    // Many proofs end within a second, and are best left alone.
    const double ramp = std::max(0.1, worker_.age(has_incumbent ? 80 : 8));
    if (refused_) return {.when_easy = 0.15 * ramp, .when_hard = 0.15};
    return {.when_easy = ramp, .when_hard = 1, .reserved = has_incumbent ? 0.9 : 0};
  }

  Turn run(std::int64_t work) override {
    constexpr std::int64_t kLeastShare = 4;  // of the turn is billed, if the search has nothing to do
    const std::int64_t work_before = search_ ? search_->work() : 0;
    const std::int64_t solutions_before = exchange_.solution_count();
    if (!search_) {
      search_.emplace(instance_, worker_.seed(), worker_.options.parameters.patience,
                      !worker_.options.warm_start_order.empty());
    } else {
      adopt_incumbent();
      search_->run(work, worker_.problem.objective ? static_cast<double>(exchange_.gap().min) : 0);
      ++worker_.statistics.local_turns;
    }
    // Until there is a solution, a smaller violation is progress too.
    const double violation = search_->best().cost.violation;
    const bool is_nearer = solutions_before == 0 && violation < least_violation_;
    least_violation_ = std::min(violation, least_violation_);

    if (is_worth_handing_over() && !hand_over()) exchange_.finish(Outcome::Exhausted);
    worker_.statistics.tabu_moves = search_->tabu_moves();
    worker_.statistics.annealing_moves = search_->annealing_moves();
    worker_.report();
    const bool has_progressed =
        is_nearer || exchange_.solution_count() > solutions_before || (!refused_ && has_better());
    return {std::max(search_->work() - work_before, work / kLeastShare), {.progress = has_progressed}};
  }

 private:
  void adopt_incumbent() {
    if (solutions_seen_ == exchange_.solution_count() || !worker_.problem.objective) return;
    solutions_seen_ = exchange_.solution_count();
    const Assignment best = exchange_.incumbent();
    const auto cost = static_cast<double>(value_of(best, *worker_.problem.objective));
    search_->adopt(best, cost);
  }

  // A handover costs a pass over the whole problem, so it waits until the local search has done several times
  // as much, or as much for a large gain.
  [[nodiscard]] bool is_worth_handing_over() const {
    constexpr std::int64_t kWorkPerHandover = 5;
    constexpr double kLeap = 0.05;
    const PenalisedCost cost = search_->best().cost;
    const bool is_due = search_->work() - handed_at_ >= kWorkPerHandover * handover_work_;
    if (!(cost < handed_)) return false;
    if (cost.violation > 0)
      return exchange_.solution_count() == 0 && is_due && worker_.statistics.local_turns > 0;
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

  double least_violation_ = std::numeric_limits<double>::infinity();
  bool refused_ = false;  // its latest schedule broke a constraint that the instance leaves out
};

}  // namespace

std::unique_ptr<Subsolver> make_schedule_search(Worker& worker) {
  const SearchOptions& options = worker.options;
  return worker.problem.instance && options.parameters.local_search
             ? std::make_unique<LocalSearchTurns>(worker)
             : nullptr;
}

}  // namespace utvpi::detail::solver
