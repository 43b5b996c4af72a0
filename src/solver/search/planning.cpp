// The turns of the local search on a problem's plan. It makes the first schedule, and gets most of the work
// for as long as it improves on the best one.
#include <algorithm>

#include "solver/scheduling/local/local_search.hpp"
#include "solver/search/completion.hpp"
#include "solver/search/searcher.hpp"

namespace utvpi::detail::solver {
namespace {

class Planning final : public Searcher {
 public:
  explicit Planning(Worker& worker)
      : worker_(worker), plan_(*worker.problem.plan), exchange_(worker.exchange) {}

  [[nodiscard]] bool goes_first() const override { return true; }

  [[nodiscard]] double promise() const override {
    if (worker_.obedient) return 0;
    if (!search_) return 1;
    // It earns trust by schedules that hold, and loses it as it ages without one.
    const double idle = static_cast<double>(spent_ - improved_at_) /
                        static_cast<double>(improved_at_ + kPatience * worker_.options.thresholds.first_turn);
    const double fresh = 1.0 + 12.0 * worker_.doubt();
    return fresh / (1 + std::pow(idle / (leads_ ? 4.0 : 1), 2));
  }

  Turn run(std::int64_t work) override {
    const Turn before{all_work(), worker_.gain};
    if (!search_) {
      search_.emplace(plan_, worker_.seed());
    } else {
      adopt_best();
      const std::optional<Node> objective = worker_.problem.objective;
      search_->run(work, objective ? static_cast<double>(exchange_.gap().min) : 0);
      ++worker_.statistics.local_turns;
    }
    if (is_worth_handing_over() && !hand_over()) exchange_.finish(Outcome::Exhausted);
    worker_.statistics.tabu_moves = search_->tabu_moves();
    worker_.statistics.annealing_moves = search_->annealing_moves();
    worker_.report();
    const Turn turn{std::max(all_work() - before.work, work / kShortestTurn), worker_.gain - before.gain};
    spent_ += turn.work;
    return turn;
  }

 private:
  static constexpr std::int64_t kPatience = 20;  // in first turns
  static constexpr std::int64_t kShortestTurn = 4;

  [[nodiscard]] std::int64_t all_work() const { return (search_ ? search_->work() : 0) + worker_.work(); }

  void adopt_best() {
    const std::int64_t count = exchange_.solution_count();
    if (std::exchange(solutions_seen_, count) == count || !worker_.problem.objective) return;
    const Assignment best = exchange_.best();
    const auto cost = static_cast<double>(value_of(best, *worker_.problem.objective));
    leads_ = leads_ && cost >= handed_.objective;
    search_->adopt(best, cost);
  }

  // That costs a pass over the whole problem, so it waits until the local search has done several times as
  // much.
  [[nodiscard]] bool is_worth_handing_over() const {
    const Price price = search_->best().price;
    if (exchange_.solution_count() == 0) return price < handed_ && search_->work() >= next_handover_;
    const bool suffices = price.objective <= static_cast<double>(exchange_.gap().min);
    return price.violation == 0 && price.objective <= static_cast<double>(exchange_.gap().max) &&
           price < handed_ && (suffices || search_->work() >= next_handover_);
  }

  /// Returns false if the problem has no better solution.
  bool hand_over() {
    constexpr std::int64_t kWorkPerHandover = 8;
    const std::int64_t began = worker_.work();
    const std::int64_t solutions = exchange_.solution_count();
    const Schedule& schedule = search_->best();
    if (!worker_.return_to_root() || !worker_.adopt_best()) return false;
    const std::string_view own_name = std::exchange(worker_.finder, search_->finder());
    const bool held = schedule.price.violation == 0 && complete_schedule(worker_, plan_, schedule);
    bool open = worker_.return_to_root();
    if (open && !held) {
      worker_.finder = "repair of a schedule";
      worker_.statistics.repaired_schedules += repair_schedule(worker_, plan_, schedule) ? 1 : 0;
      open = worker_.return_to_root();
    }
    worker_.finder = own_name;
    ++(held ? worker_.statistics.completed_schedules : worker_.statistics.refused_schedules);
    next_handover_ = search_->work() + kWorkPerHandover * (worker_.work() - began);
    handed_ = schedule.price;
    if (exchange_.solution_count() > solutions) {
      improved_at_ = spent_;
      leads_ = true;
    }
    if (!held && schedule.price.violation == 0) {
      search_->disown_best();
      handed_ = {};
      solutions_seen_ = 0;
    }
    return open && worker_.adopt_best();
  }

  Worker& worker_;
  const Plan& plan_;
  Exchange& exchange_;
  std::optional<LocalSearch> search_;
  Price handed_;
  std::int64_t next_handover_ = 0;
  std::int64_t solutions_seen_ = 0;
  std::int64_t spent_ = 0;
  std::int64_t improved_at_ = 0;
  bool leads_ = false;  // the best solution is its own
};

}  // namespace

std::unique_ptr<Searcher> make_planning(Worker& worker) {
  const SearchOptions& options = worker.options;
  return worker.problem.plan && options.local_search && !options.enumerate
             ? std::make_unique<Planning>(worker)
             : nullptr;
}

}  // namespace utvpi::detail::solver
