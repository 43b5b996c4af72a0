#include "solver/lns/order_fixing.hpp"

namespace utvpi::detail::solver {

OrderFixing::OrderFixing(Lns& lns, Tuning* shared)
    : lns_(lns),
      order_(lns.problem, lns.inference, lns.random),
      tuning_(shared != nullptr ? *shared : own_tuning_),
      round_counter_(lns.add_free_variable({0, Weight{1} << 60})),
      subproblem_size_(static_cast<double>(lns.options.parameters.subproblem_tasks) /
                       static_cast<double>(order_.schedule.tasks.size() + 1)) {
  auto restriction = std::make_unique<Restriction>(order_.cumulative_starts());
  restriction_ = restriction.get();
  restriction_number_ = lns.add_constraint(std::move(restriction));
  for (const std::uint32_t witness : order_.literals.witnesses) lns.brancher.defer(witness);
  lns.brancher.takes_least_values = true;
}

bool OrderFixing::fix() {
  ++lns_.statistics.order_rounds;
  Neighbourhood<TaskCandidate>* const neighbourhood = kTaskNeighbourhoods.at(tuning_.choice.choose());
  order_.free(lns_.current(), neighbourhood, tuning_.choice.size(), PartialOrder::Freedom::WithAll);
  if (!restrict(tuning_.acceptance.next_ceiling(lns_))) return false;
  scatter_phases();
  return true;
}

bool OrderFixing::release(const RoundResult& round) {
  tuning_.choice.record(round);
  scope_allocator_.record_chosen(round.work, {lns_.rounds_since_best() == 0 ? round.gain.primal : 0});
  return lift_restriction();
}

// The choices go first, since they tell which orders matter.
bool OrderFixing::restrict(Weight ceiling) {
  may_try_earliest_ = true;
  first_decisions_.clear();
  restriction_->begin(guard());
  restriction_->literals.push_back(at_most(*lns_.problem.objective, ceiling));
  order_.keep_choices(restriction_->literals);
  if (!lns_.assume(guard()) || !propagate_restriction()) return false;
  order_.keep_orders(restriction_->literals);
  order_.keep_chains(restriction_->precedences);
  return propagate_restriction();
}

bool OrderFixing::propagate_restriction() {
  lns_.inference.propagators.wake(restriction_number_);
  return lns_.inference.propagate();
}

bool OrderFixing::lift_restriction() {
  lns_.backtrack(1);
  lns_.forget_trial();
  return lns_.add_fact(!guard()) && lns_.return_to_root();
}

// The freed tasks forget where they were, or the search would find the same schedule again. Half of them try
// their old choices first.
void OrderFixing::scatter_phases() {
  constexpr std::size_t kWorkPerValue = 4;
  Assignment phases = lns_.current();
  const auto scatter = [&](std::uint32_t variable) {
    const Node node = plus(variable);
    phases[variable] =
        std::uniform_int_distribution<Weight>(lns_.state.lower(node), lns_.state.upper(node))(lns_.random);
  };
  for (const std::uint32_t variable : order_.freed_orders()) phases[variable] = Brancher::kNoValue;
  for (std::uint32_t task = 0; task < order_.schedule.tasks.size(); ++task) {
    if (!order_.is_freed(task)) continue;
    const auto& [times, choices, job] = order_.schedule.tasks[task];
    std::ranges::for_each(times, scatter);
    if (lns_.random() % 2 == 0) std::ranges::for_each(choices, scatter);
    for (const std::uint32_t variable : choices) {
      if (phases[variable] == Brancher::kNoValue) continue;  // it is a freed order too
      append_equality(first_decisions_, plus(variable), phases[variable]);
    }
  }
  lns_.brancher.guide(phases);
  lns_.brancher.gather_open();
  lns_.state.charge(kWorkPerValue * phases.size());
}

std::optional<Literal> OrderFixing::decide() {
  const auto choice =
      std::ranges::find_if(first_decisions_, [&](Literal each) { return lns_.state.open(each); });
  if (choice != first_decisions_.end()) return *choice;
  if (const std::optional<Literal> active = lns_.brancher.most_active()) return active;
  if (may_try_earliest_ && try_earliest_times()) return std::nullopt;
  const std::optional<Node> node = lns_.brancher.next_integer();
  return node ? at_most(*node, lns_.state.lower(*node)) : lns_.brancher.towards_a_value();
}

// Once all tasks are ordered, their earliest times are mostly a solution. That saves a decision for each.
bool OrderFixing::try_earliest_times() {
  State& state = lns_.state;
  const std::uint32_t level = state.level();
  lns_.inference.open_level();
  for (const ScheduleView::Task& task : order_.schedule.tasks) {
    for (const std::uint32_t time : task.times) state.assume(at_most(plus(time), state.lower(plus(time))));
  }
  may_try_earliest_ = lns_.search(CdclSolver::kWithoutLearning) == Verdict::Solved;
  if (!may_try_earliest_) lns_.backtrack(level);
  return may_try_earliest_;
}

std::unique_ptr<Fixing> make_order_fixing(Lns& lns) { return std::make_unique<OrderFixing>(lns); }

}  // namespace utvpi::detail::solver
