// One thread's loop: the subsolver with most credit has the next turn, and the CDCL search if none has any.
#include <algorithm>
#include <vector>

#include "solver/cdcl/search/worker.hpp"
#include "solver/portfolio/subsolver.hpp"
#include "solver/support/garbage.hpp"

namespace utvpi::detail::solver {
namespace {

struct Participant {
  Disposable<Subsolver> subsolver;
  Budget* budget;
};

std::vector<Participant> make_participants(Worker& worker) {
  std::vector<Participant> all;
  for (SubsolverMaker* make : kSubsolvers) {
    std::unique_ptr<Subsolver> subsolver = make(worker);
    if (!subsolver) continue;
    Budget& budget = worker.allocator.open();
    if (subsolver->goes_first()) budget.grant(worker.options.parameters.first_turn);
    all.push_back({Disposable<Subsolver>(subsolver.release()), &budget});
  }
  return all;
}

bool is_due(const Worker& worker, const Participant& participant) {
  const auto& [subsolver, budget] = participant;
  if (!budget->priority.asks_for_work()) return false;
  if (budget->spent() > 0 || subsolver->goes_first() || worker.options.parameters.warm_up == 0)
    return budget->has_credit();
  return worker.is_warm() && budget->has_credit(subsolver->setup_work());
}

/// Null for the CDCL search.
const Participant* choose_next(const Worker& worker, const std::vector<Participant>& all) {
  const Participant* next = nullptr;
  for (const Participant& each : all) {
    each.budget->priority = each.subsolver->priority();
    if (is_due(worker, each) && (next == nullptr || each.budget->credit() > next->budget->credit()))
      next = &each;
  }
  return next;
}

/// Turns grow with the run, so that switching costs little.
std::int64_t turn_length(const Worker& worker) {
  constexpr std::int64_t kTurnsSoFar = 32;
  constexpr std::int64_t kLongestTurn = 20;  // in first turns
  const std::int64_t first_turn = worker.options.parameters.first_turn;
  return std::clamp(worker.allocator.total_work() / kTurnsSoFar, first_turn, kLongestTurn * first_turn);
}

}  // namespace

void take_turns(Worker& worker) {
  const std::vector<Participant> all = make_participants(worker);
  worker.run(0);
  for (std::int64_t reported = 0;;) {
    worker.exchange.spend(worker.allocator.total_work() - reported);
    reported = worker.allocator.total_work();
    if (worker.exchange.finished()) break;
    if (const Participant* next = choose_next(worker, all)) {
      const Subsolver::Turn turn = next->subsolver->run(turn_length(worker));
      worker.bill(*next->budget, turn.work, turn.gain);
    } else {
      worker.run(turn_length(worker));
    }
  }
  worker.report();
}

}  // namespace utvpi::detail::solver
