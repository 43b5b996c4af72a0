// Tabu search gets a share of the work, and more for as long as the schedule improves.
#include <algorithm>

#include "solver/scheduling/tabu_search.hpp"
#include "solver/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

constexpr std::int64_t kTabuPatience = 6;
constexpr std::int64_t kIdleTabuShare = 3;

class TabuTurns final : public Technique {
 public:
  TabuTurns(Worker& worker, std::unique_ptr<TabuSearch> tabu)
      : worker_(worker), tabu_(std::move(tabu)), credit_(tabu_->opening_work()) {}

  bool adopt(const Assignment& best) override {
    work_at_solution_ = worker_.inference.work();
    if (tabu_) tabu_->adopt(best);
    return true;
  }

  bool take_turn() override {
    if (worker_.obedient) return true;
    const std::int64_t work = worker_.inference.work();
    credit_ += (work - work_credited_) / (work < kTabuPatience * work_at_solution_ ? 1 : kIdleTabuShare);
    while (tabu_ && credit_ > 0 && !worker_.exchange.finished()) {
      const std::optional<Literals> schedule = improve();
      if (!schedule) continue;
      if (!worker_.try_bounds(*schedule)) {
        tabu_.reset();  // the model has constraints that it does not see
        break;
      }
      if (!worker_.adopt_best()) return false;
      credit_ = std::max(credit_, tabu_->opening_work());
    }
    work_credited_ = worker_.inference.work();
    return true;
  }

 private:
  // The schedule that it starts from is offered before any move, so that there is a solution at once.
  std::optional<Literals> improve() {
    const Node objective = *worker_.problem.objective;
    const std::int64_t effort =
        worker_.statistics.tabu_turns++ == 0 ? 0 : std::min(credit_, tabu_->opening_work());
    credit_ += tabu_->work();
    std::optional<Literals> schedule =
        tabu_->improve(worker_.state.lower(objective), worker_.state.upper(objective), effort);
    credit_ -= tabu_->work();
    worker_.statistics.tabu_moves = tabu_->moves();
    worker_.report();
    return schedule;
  }

  Worker& worker_;
  std::unique_ptr<TabuSearch> tabu_;
  std::int64_t credit_;
  std::int64_t work_credited_ = 0;
  std::int64_t work_at_solution_ = 0;
};

}  // namespace

std::unique_ptr<Technique> make_tabu_turns(Worker& worker) {
  if (!worker.options.local_search || worker.number % 2 != 0) return nullptr;
  std::unique_ptr<TabuSearch> tabu = TabuSearch::make(worker.problem, worker.seed());
  return tabu ? std::make_unique<TabuTurns>(worker, std::move(tabu)) : nullptr;
}

}  // namespace utvpi::detail::solver
