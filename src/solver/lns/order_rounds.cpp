#include "solver/lns/order_rounds.hpp"

#include <algorithm>

namespace utvpi::detail::solver {

bool OrderRounds::start() {
  constexpr Weight kMostRounds = Weight{1} << 60;
  if (!has_scope()) return true;
  if (!load()) return false;
  if (audit) audit->define({});
  token_ = inference.add_variable(0, kMostRounds);
  analysis.grow();
  brancher.add(token_);
  auto restriction = std::make_unique<Restriction>(order_.linkable());
  restriction_ = restriction.get();
  restriction_number_ = add_constraint(std::move(restriction));
  for (const std::uint32_t witness : order_.activities.witnesses) brancher.defer(witness);
  brancher.hasty = true;
  return return_to_root();
}

bool OrderRounds::step() {
  adopt_incumbent();
  const std::int64_t began = all_work();
  const Weight before = best_;
  const bool is_large = order_.activities.all.size() >= 2 * options.parameters.subproblem_tasks;
  const bool open = is_large && scopes_.choose(random_) == 1 ? visit_district() : round(habits_);
  scopes_.reward(static_cast<double>(before - best_), static_cast<double>(all_work() - began));
  return open;
}

bool OrderRounds::round(RoundHabits& habits) {
  ++statistics.neighbourhoods;
  ++statistics.order_rounds;
  const std::int64_t began = all_work();
  const Weight before = cost();
  const std::size_t shape = habits.shapes.choose(random_);
  FreedShare& share = habits.shares.at(shape);
  order_.free(current_, static_cast<PartialOrder::Shape>(shape), share.freed, PartialOrder::Freedom::WithAll);
  const Weight slack = habits.thermostat.tolerance(cost() - best_, best_ - state.lower(objective_), random_);
  const Verdict verdict = restrict(as_bound(Wide{cost()} + slack)) ? improve() : Verdict::Refuted;
  share.adapt(verdict == Verdict::Refuted);
  habits.shapes.reward(cost() < before ? 1 : 0, static_cast<double>(all_work() - began));
  return end_round(habits);
}

bool OrderRounds::end_round(RoundHabits& habits) {
  if (cost() < best_) {
    best_ = cost();
    offer(current_);
    habits.thermostat.note_best();
  }
  report_if_due();
  backtrack(1);
  forget_trial();
  return add_fact(!guard()) && return_to_root();
}

void OrderRounds::adopt_incumbent() {
  std::optional<Assignment> best = take_new_incumbent();
  if (!best || (!current_.empty() && value_of(*best, objective_) >= best_)) return;
  current_ = std::move(*best);
  best_ = cost();
  habits_.thermostat.note_best();
}

bool OrderRounds::impose() {
  inference.propagators.wake(restriction_number_);
  return inference.propagate();
}

bool OrderRounds::restrict(Weight ceiling) {
  restriction_->begin(guard());
  restriction_->literals.push_back(at_most(objective_, ceiling));
  order_.keep_choices(restriction_->literals);
  if (!assume(guard()) || !impose()) return false;
  order_.keep_orders(restriction_->literals);
  order_.keep_chains(restriction_->precedences);
  return impose();
}

// The freed activities forget where they were, or the search would only find the same schedule again. Half
// of them try their old choices first.
void OrderRounds::guide_afresh() {
  Assignment guide = current_;
  const auto scatter = [&](std::uint32_t variable) {
    guide[variable] = std::uniform_int_distribution<Weight>(state.lower(plus(variable)),
                                                            state.upper(plus(variable)))(random_);
  };
  for (const std::uint32_t variable : order_.freed_orders()) guide[variable] = Brancher::kNoValue;
  choices_.clear();
  for (std::uint32_t activity = 0; activity < order_.activities.all.size(); ++activity) {
    if (!order_.is_freed(activity)) continue;
    const auto& [times, choices, job] = order_.activities.all[activity];
    std::for_each(times.begin(), times.end(), scatter);
    if (random_() % 2 == 0) std::for_each(choices.begin(), choices.end(), scatter);
    for (const std::uint32_t variable : choices)
      choices_.insert(choices_.end(),
                      {at_most(plus(variable), guide[variable]), at_least(plus(variable), guide[variable])});
  }
  brancher.guide(guide);
  brancher.gather_open();
  state.charge(4 * guide.size());
}

Verdict OrderRounds::improve() {
  guide_afresh();
  may_jump_ = true;
  const std::int64_t last = statistics.conflicts + options.parameters.order_lns_conflicts;
  Weight stride = 0;
  for (bool first = true;; first = false) {
    const Verdict verdict = dive(last);
    if (verdict == Verdict::Undecided || is_exhausted()) return verdict;
    if (verdict == Verdict::Refuted && stride == 0) return verdict;
    const Weight before = cost();
    if (verdict == Verdict::Solved) {
      current_ = solution();
      brancher.guide(current_);
      state.charge(4 * current_.size());
    }
    stride = verdict == Verdict::Solved && !first
                 ? 2 * std::clamp<Weight>(before - cost(), 0, kValueLimit / 2)
                 : 0;
    backtrack(1);
    if (!inference.propagate() || !assume_better(cost(), stride)) return Verdict::Refuted;
  }
}

// Choices come before orders, most of which they make needless.
std::optional<Literal> OrderRounds::decide() {
  const auto is_open = [&](Literal each) { return state.open(each); };
  const auto choice = std::find_if(choices_.begin(), choices_.end(), is_open);
  if (choice != choices_.end()) return *choice;
  if (const std::optional<Literal> active = brancher.most_active()) return active;
  if (may_jump_ && jump()) return std::nullopt;
  const std::optional<Node> node = brancher.next_integer();
  return node ? at_most(*node, state.lower(*node)) : brancher.towards_a_value();
}

Verdict OrderRounds::dive(std::int64_t last_conflict) {
  return search_by([this] { return decide(); }, last_conflict);
}

// Once all is ordered, the earliest times are mostly a schedule. That saves a decision for each.
bool OrderRounds::jump() {
  const std::uint32_t level = state.level();
  inference.open_level();
  for (const Activities::Activity& activity : order_.activities.all) {
    for (const std::uint32_t time : activity.times)
      state.assume(at_most(plus(time), state.lower(plus(time))));
  }
  may_jump_ = search(kWithoutLearning) == Verdict::Solved;
  if (!may_jump_) backtrack(level);
  return may_jump_;
}

}  // namespace utvpi::detail::solver
