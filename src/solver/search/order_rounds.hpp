// Neighbourhood search over the partial order of a schedule. Keeping orders and not times lets the graph
// shift the rest of the schedule, and the search beneath sees every constraint. It accepts a slightly worse
// schedule at times, so its learner has no bound on the objective at the root.
#pragma once

#include <algorithm>
#include <cmath>

#include "solver/search/bandit.hpp"
#include "solver/search/district.hpp"
#include "solver/search/freed_share.hpp"
#include "solver/search/partial_order.hpp"
#include "solver/search/thermostat.hpp"
#include "solver/search/worker.hpp"

namespace utvpi::detail::solver {

/// What rounds learn of the landscape.
struct RoundHabits {
  Bandit shapes{PartialOrder::kShapes};
  std::array<FreedShare, PartialOrder::kShapes> shares;
  Thermostat thermostat;
};

class OrderRounds final : public Learner {
 public:
  OrderRounds(const Worker& worker, const SearchOptions& own_options)
      : Learner(worker.problem, own_options, worker.exchange, worker.number, worker.first_audit()),
        objective_(*problem.objective),
        random_(seed()),
        order_(problem, inference, Activities(problem, inference), random_) {
    finder = "neighbourhoods of the order";
  }
  OrderRounds(const District& district, OrderRounds& whole, Exchange& own_exchange)
      : Learner(district.problem, whole.options, own_exchange, whole.number,
                whole.audit ? std::optional(Audit(district.problem, {})) : std::nullopt),
        objective_(*problem.objective),
        random_(whole.random_()),
        order_(problem, inference, district.activities, random_),
        current_(district.solution),
        best_(cost()) {}

  /// Returns false if the problem has no solution.
  bool start() {
    constexpr Weight kMostRounds = Weight{1} << 60;
    if (!has_activities()) return true;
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
  [[nodiscard]] bool has_activities() const { return order_.activities.all.size() > 2; }
  [[nodiscard]] std::int64_t all_work() const { return work() + order_.work(); }

  /// One round, or many in a district. Returns false as `start` does.
  bool step() {
    adopt_best();
    const std::int64_t began = all_work();
    const Weight before = best_;
    const bool is_large = order_.activities.all.size() >= 2 * options.thresholds.district;
    const bool open = is_large && scopes_.choose(random_) == 1 ? visit_district() : round(habits_);
    scopes_.reward(static_cast<double>(before - best_), static_cast<double>(all_work() - began));
    return open;
  }

 private:
  [[nodiscard]] Weight cost() const { return value_of(current_, objective_); }
  [[nodiscard]] Literal guard() const { return at_least(token_, state.upper(token_)); }

  bool round(RoundHabits& habits) {
    ++statistics.neighbourhoods;
    ++statistics.order_rounds;
    const std::int64_t began = all_work();
    const Weight before = cost();
    const std::size_t shape = habits.shapes.choose(random_);
    FreedShare& share = habits.shares.at(shape);
    order_.free(current_, static_cast<PartialOrder::Shape>(shape), share.freed,
                PartialOrder::Freedom::WithAll);
    const Weight slack =
        habits.thermostat.tolerance(cost() - best_, best_ - state.lower(objective_), random_);
    const Verdict verdict = restrict(as_bound(Wide{cost()} + slack)) ? improve() : Verdict::Refuted;
    share.adapt(verdict == Verdict::Refuted);
    habits.shapes.reward(cost() < before ? 1 : 0, static_cast<double>(all_work() - began));
    return end_round(habits);
  }

  bool end_round(RoundHabits& habits) {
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

  // Many rounds in one district, and then one pass over the whole that completes their best solution.
  bool visit_district() {
    constexpr double kHeadroom = 0.1;  // of the district's share of the gap
    ++statistics.districts;
    const std::int64_t began = all_work();
    order_.free(current_, PartialOrder::Shape::Window, district_share_,
                PartialOrder::Freedom::AmongThemselves);
    const auto gap = static_cast<double>(best_ - state.lower(objective_));
    if (restrict(as_bound(Wide{cost()} + static_cast<Weight>(kHeadroom * district_share_ * gap)))) {
      const District district(problem, state, order_, restriction_->links, current_);
      state.charge(static_cast<std::size_t>(district.work));
      complete(district.decisions(search_in(district, all_work() - began)));
    }
    return end_round(habits_);
  }

  Assignment search_in(const District& district, std::int64_t setup_work) {
    constexpr std::int64_t kWorkPerSetup = 4;
    const Observer nobody{[](const Assignment& /*values*/, std::string_view /*finder*/) { return true; }, {}};
    Exchange own_exchange(district.problem, options, nobody, 1);
    OrderRounds inner(district, *this, own_exchange);
    Assignment best = district.solution;
    bool open = inner.start() && inner.has_activities();
    const std::int64_t least_work = kWorkPerSetup * (setup_work + inner.all_work());
    for (std::int64_t idle = 0;
         open && !exchange.finished() && !own_exchange.finished() &&
         (idle < options.thresholds.idle_district_rounds || inner.all_work() < least_work);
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
  void resize_districts() {
    constexpr double kDamping = 0.3;
    constexpr double kMostShare = 0.5;
    double freed = 0;
    for (const FreedShare& each : district_habits_.shares) freed += each.freed / PartialOrder::kShapes;
    district_share_ = std::min(kMostShare, district_share_ * std::pow(3 * freed, kDamping));
  }

  void complete(const Literals& decisions) {
    may_jump_ = true;
    choices_.clear();
    brancher.guide(current_);
    brancher.gather_open();
    inference.open_level();
    if (std::all_of(decisions.begin(), decisions.end(), [&](Literal each) { return state.assume(each); }) &&
        dive(statistics.conflicts + options.thresholds.order_round) == Verdict::Solved) {
      current_ = solution();
    } else if (!exchange.finished()) {
      ++statistics.refused_districts;
    }
  }

  void adopt_best() {
    std::optional<Assignment> best = take_new_best();
    if (!best || (!current_.empty() && value_of(*best, objective_) >= best_)) return;
    current_ = std::move(*best);
    best_ = cost();
    habits_.thermostat.note_best();
  }

  bool impose() {
    inference.propagators.wake(restriction_number_);
    return inference.propagate();
  }

  bool restrict(Weight ceiling) {
    restriction_->begin(guard());
    restriction_->literals.push_back(at_most(objective_, ceiling));
    order_.keep_choices(restriction_->literals);
    if (!assume(guard()) || !impose()) return false;
    order_.keep_orders(restriction_->literals);
    order_.keep_chains(restriction_->links);
    return impose();
  }

  // The freed activities forget where they were, or the search would only find the same schedule again. Half
  // of them try their old choices first.
  void guide_afresh() {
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
        choices_.insert(choices_.end(), {at_most(plus(variable), guide[variable]),
                                         at_least(plus(variable), guide[variable])});
    }
    brancher.guide(guide);
    brancher.gather_open();
    state.charge(4 * guide.size());
  }

  Verdict improve() {
    guide_afresh();
    may_jump_ = true;
    const std::int64_t last = statistics.conflicts + options.thresholds.order_round;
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
      if (!inference.propagate()) return Verdict::Refuted;
      stride = std::max<Weight>(0, std::min(stride, (cost() - state.lower(objective_)) / 2));
      while (!assume(at_most(objective_, cost() - 1 - stride))) {
        if (std::exchange(stride, 0) == 0) return Verdict::Refuted;
        backtrack(1);
      }
    }
  }

  // Choices come before orders, most of which they make needless.
  std::optional<Literal> next_choice() {
    const auto is_open = [&](Literal each) { return state.open(each); };
    const auto found = std::find_if(choices_.begin(), choices_.end(), is_open);
    return found == choices_.end() ? std::nullopt : std::optional(*found);
  }

  Verdict dive(std::int64_t last_conflict) {
    const std::uint32_t floor = state.level();
    for (; !exchange.finished(); report_if_due()) {
      if (inference.propagate()) {
        if (statistics.conflicts > last_conflict) break;
        std::optional<Literal> decision = next_choice();
        if (!decision) decision = brancher.most_active();
        if (!decision && may_jump_ && jump()) return Verdict::Solved;
        if (!decision) {
          const std::optional<Node> node = brancher.next_integer();
          decision = node ? at_most(*node, state.lower(*node)) : brancher.towards_a_value();
        }
        if (!decision) return Verdict::Solved;
        if (branch(*decision)) continue;
      }
      if (!learn(floor)) return Verdict::Refuted;
    }
    return Verdict::Undecided;
  }

  // Once all is ordered, the earliest times are mostly a schedule. That saves a decision for each.
  bool jump() {
    const std::uint32_t level = state.level();
    inference.open_level();
    for (const Activities::Activity& activity : order_.activities.all) {
      for (const std::uint32_t time : activity.times)
        state.assume(at_most(plus(time), state.lower(plus(time))));
    }
    may_jump_ = descend(kWithoutLearning) == Verdict::Solved;
    if (!may_jump_) backtrack(level);
    return may_jump_;
  }

  Node objective_;
  std::mt19937_64 random_;
  PartialOrder order_;
  Node token_ = kZero;  // each round assumes its greatest value, and then takes that away
  Restriction* restriction_ = nullptr;
  std::uint32_t restriction_number_ = 0;
  RoundHabits habits_;
  RoundHabits district_habits_;
  Bandit scopes_{2};  // the whole, or a district
  double district_share_ = static_cast<double>(options.thresholds.district) /
                           static_cast<double>(order_.activities.all.size() + 1);
  Literals choices_;  // of the freed activities, to be tried first
  Assignment current_;
  Weight best_ = 0;
  bool may_jump_ = true;
};

}  // namespace utvpi::detail::solver
