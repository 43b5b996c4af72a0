// Rounds over the partial order that run in a district, and so cost nothing for the rest of the schedule.
#include <algorithm>
#include <cmath>

#include "solver/lns/order_rounds.hpp"

namespace utvpi::detail::solver {

// Many rounds in one district, and then one pass over the whole that completes their best solution.
bool OrderRounds::visit_district() {
  constexpr double kHeadroom = 0.1;  // of the district's share of the gap
  ++statistics.districts;
  const std::int64_t began = all_work();
  order_.free(current_, PartialOrder::Shape::Window, district_share_, PartialOrder::Freedom::AmongThemselves);
  const auto gap = static_cast<double>(best_ - state.lower(objective_));
  if (restrict(as_bound(Wide{cost()} + static_cast<Weight>(kHeadroom * district_share_ * gap)))) {
    const Subproblem district(problem, state, order_, restriction_->precedences, current_);
    state.charge(static_cast<std::size_t>(district.work));
    complete(district.decisions(search_in(district, all_work() - began)));
  }
  return end_round(habits_);
}

Assignment OrderRounds::search_in(const Subproblem& district, std::int64_t setup_work) {
  constexpr std::int64_t kWorkPerSetup = 4;
  const Observer nobody{[](const Assignment& /*values*/, std::string_view /*finder*/) { return true; }, {}};
  Exchange own_exchange(district.problem, options, nobody, 1);
  OrderRounds inner(district, *this, own_exchange);
  Assignment best = district.solution;
  bool open = inner.start() && inner.has_scope();
  const std::int64_t least_work = kWorkPerSetup * (setup_work + inner.all_work());
  for (std::int64_t idle = 0;
       open && !exchange.finished() && !own_exchange.finished() &&
       (idle < options.parameters.subproblem_patience || inner.all_work() < least_work);
       ++idle) {
    const Weight before = inner.best_;
    open = inner.round(district_habits_);
    if (inner.cost() == inner.best_) best = inner.current_;
    if (inner.best_ < before) idle = 0;
  }
  state.charge(static_cast<std::size_t>(inner.all_work()));
  statistics += inner.statistics;
  resize_districts();
  return best;
}

// So that a round frees about a third of one.
void OrderRounds::resize_districts() {
  constexpr double kDamping = 0.3;
  constexpr double kMostShare = 0.5;
  double freed = 0;
  for (const FreedShare& each : district_habits_.shares) freed += each.freed / PartialOrder::kShapes;
  district_share_ = std::min(kMostShare, district_share_ * std::pow(3 * freed, kDamping));
}

void OrderRounds::complete(const Literals& decisions) {
  may_jump_ = true;
  choices_.clear();
  brancher.guide(current_);
  brancher.gather_open();
  inference.open_level();
  if (std::all_of(decisions.begin(), decisions.end(), [&](Literal each) { return state.assume(each); }) &&
      dive(statistics.conflicts + options.parameters.order_lns_conflicts) == Verdict::Solved) {
    current_ = solution();
  } else if (!exchange.finished()) {
    ++statistics.refused_districts;
  }
}

}  // namespace utvpi::detail::solver
