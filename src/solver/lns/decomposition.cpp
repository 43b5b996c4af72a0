// On a large schedule, a round costs time for all the tasks that it keeps. So many rounds run in a subproblem
// of one time window, and one pass over the whole then completes their best solution.
#include "solver/lns/order_fixing.hpp"
#include "solver/lns/subproblem.hpp"

namespace utvpi::detail::solver {

std::optional<bool> OrderFixing::replace_round() {
  const bool is_large = order_.schedule.tasks.size() >= 2 * lns_.options.parameters.subproblem_tasks;
  if (!is_large || scope_allocator_.choose() == 0) return std::nullopt;
  const std::int64_t work_before = lns_.work();
  const Weight best_before = lns_.best_cost();
  const bool open = visit_subproblem();
  scope_allocator_.record_chosen(lns_.work() - work_before,
                                 {static_cast<double>(best_before - lns_.best_cost())});
  return open;
}

bool OrderFixing::visit_subproblem() {
  constexpr double kHeadroom = 0.1;  // for worse solutions on the way, of the subproblem's share of the gap
  ++lns_.statistics.subproblems;
  const std::int64_t work_before = lns_.work();
  order_.free(lns_.current(), time_window, subproblem_size_, PartialOrder::Freedom::AmongThemselves);
  const auto gap = static_cast<double>(lns_.best_cost() - lns_.state.lower(*lns_.problem.objective));
  if (restrict(as_bound(Wide{lns_.cost()} + static_cast<Weight>(kHeadroom * subproblem_size_ * gap)))) {
    const Subproblem subproblem(lns_.problem, lns_.state, order_, restriction_->precedences, lns_.current());
    lns_.state.charge(subproblem.work);
    complete(subproblem.decisions(solve_subproblem(subproblem, lns_.work() - work_before)));
  }
  lns_.report_if_due();

  // The size at which a round frees about a third of a subproblem.
  constexpr double kDamping = 0.3;
  constexpr double kLargest = 0.5;
  subproblem_size_ =
      std::min(kLargest, subproblem_size_ * std::pow(3 * subproblem_tuning_.choice.mean_size(), kDamping));
  return lift_restriction();
}

Assignment OrderFixing::solve_subproblem(const Subproblem& subproblem, std::int64_t setup_work) {
  constexpr std::int64_t kWorkPerSetup = 4;
  const Problem& problem = subproblem.problem;
  Assignment best = subproblem.solution;
  if (problem.schedule->tasks.size() < 3) return best;
  const Observer nobody;
  Exchange exchange(problem, lns_.options, nobody, 1);
  Lns inner(problem, lns_.options, exchange, lns_.number,
            lns_.audit ? std::optional(Audit(problem, {})) : std::nullopt);
  inner.random.seed(lns_.random());
  bool open = inner.load();
  if (open) {
    inner.fixing = std::make_unique<OrderFixing>(inner, &subproblem_tuning_);
    inner.start_from(best);
    open = inner.return_to_root();
  }
  const std::int64_t least_work = kWorkPerSetup * (setup_work + inner.work());
  const auto is_stagnant = [&] {
    return inner.rounds_since_best() >= lns_.options.parameters.subproblem_patience &&
           inner.work() >= least_work;
  };
  // A poor solution can go on improving for long, while the thread's other searches wait.
  constexpr std::int64_t kLongestVisit = 100;  // in first turns
  const std::int64_t most_work = 2 * least_work + kLongestVisit * lns_.options.parameters.first_turn;
  while (open && !is_stagnant() && inner.work() < most_work && !exchange.finished() &&
         !lns_.exchange.finished()) {
    open = inner.round();
    if (inner.cost() == inner.best_cost()) best = inner.current();
  }
  lns_.state.charge(inner.work());
  lns_.statistics += inner.statistics;
  return best;
}

void OrderFixing::complete(const Literals& decisions) {
  lns_.brancher.guide(lns_.current());
  lns_.brancher.gather_open();
  lns_.inference.open_level();
  const bool holds = std::ranges::all_of(decisions, [&](Literal each) { return lns_.state.assume(each); });
  if (holds && lns_.dive(conflict_limit()) == Verdict::Solved) {
    lns_.accept(lns_.solution());
  } else if (!lns_.exchange.finished()) {
    ++lns_.statistics.refused_subproblems;
  }
}

}  // namespace utvpi::detail::solver
