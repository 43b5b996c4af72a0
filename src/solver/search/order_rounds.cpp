// Neighbourhood search over the partial order of a schedule. Keeping orders and not times lets the graph
// shift the rest of the schedule, and the search beneath sees every constraint. It accepts a slightly worse
// schedule at times, so its learner has no bound on the objective at the root.
#include <algorithm>
#include <cmath>

#include "solver/search/bandit.hpp"
#include "solver/search/freed_share.hpp"
#include "solver/search/partial_order.hpp"
#include "solver/search/searcher.hpp"
#include "solver/search/thermostat.hpp"
#include "solver/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

class OrderRounds final : public Learner {
 public:
  OrderRounds(const Worker& worker, const SearchOptions& own_options)
      : Learner(worker.problem, own_options, worker.exchange, worker.number, worker.first_audit()),
        objective_(*problem.objective),
        random_(seed()),
        order_(problem, inference, random_) {
    finder = "neighbourhoods of the order";
  }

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

  bool round() {
    adopt_best();
    ++statistics.neighbourhoods;
    ++statistics.order_rounds;
    const std::int64_t began = all_work();
    const Weight before = cost();
    const std::size_t shape = shapes_.choose(random_);
    FreedShare& share = shares_.at(shape);
    order_.free(current_, static_cast<PartialOrder::Shape>(shape), share.freed);
    const Weight slack = thermostat_.tolerance(cost() - best_, best_ - state.lower(objective_), random_);
    const Literal guard = at_least(token_, state.upper(token_));
    const Verdict verdict = restrict(guard, as_bound(Wide{cost()} + slack)) ? improve() : Verdict::Refuted;
    share.adapt(verdict == Verdict::Refuted);
    shapes_.reward(cost() < before ? 1 : 0, static_cast<double>(all_work() - began));
    if (cost() < best_) {
      best_ = cost();
      offer(current_);
      thermostat_.note_best();
    }
    report_if_due();
    backtrack(1);
    forget_trial();
    return add_fact(!guard) && return_to_root();
  }

 private:
  [[nodiscard]] Weight cost() const { return value_of(current_, objective_); }

  void adopt_best() {
    std::optional<Assignment> best = take_new_best();
    if (!best || (!current_.empty() && value_of(*best, objective_) >= best_)) return;
    current_ = std::move(*best);
    best_ = cost();
    thermostat_.note_best();
  }

  bool impose() {
    inference.propagators.wake(restriction_number_);
    return inference.propagate();
  }

  bool restrict(Literal guard, Weight ceiling) {
    restriction_->begin(guard);
    restriction_->literals.push_back(at_most(objective_, ceiling));
    order_.keep_choices(restriction_->literals);
    if (!assume(guard) || !impose()) return false;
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
  Bandit shapes_{PartialOrder::kShapes};
  std::array<FreedShare, PartialOrder::kShapes> shares_;
  Thermostat thermostat_;
  Literals choices_;  // of the freed activities, to be tried first
  Assignment current_;
  Weight best_ = 0;
  bool may_jump_ = true;
};

class OrderNeighbourhoods final : public Searcher {
 public:
  explicit OrderNeighbourhoods(Worker& worker) : worker_(worker), options_(worker.options) {
    // In so short a search, paths cost more than they save.
    options_.thresholds.paths = {0, 0, 0};
  }

  [[nodiscard]] double promise() const override {
    if (worker_.obedient || worker_.exchange.solution_count() == 0 || (rounds_ && !rounds_->has_activities()))
      return 0;
    constexpr double kLeast = 0.05;
    constexpr double kForDoubt = 0.4;
    constexpr double kWhileKeen = 15;
    const double despair = this->despair();
    return worker_.if_affordable(kLeast * worker_.ripeness() + kForDoubt * despair +
                                 kWhileKeen * despair * keenness(despair));
  }

  Turn run(std::int64_t work) override {
    const Turn before = rounds_ ? Turn{rounds_->all_work(), rounds_->gain} : Turn();
    bool open = rounds_ || rounds_.emplace(worker_, options_).start();
    const std::int64_t last = rounds_->all_work() + work;
    while (open && rounds_->has_activities() && rounds_->all_work() < last && !worker_.exchange.finished())
      open = rounds_->round();
    if (!open) worker_.exchange.finish(Outcome::Exhausted);
    rounds_->report();
    if (rounds_->gain > before.gain || before.work == 0) gainful_work_ = rounds_->all_work();
    return {rounds_->all_work() - before.work, rounds_->gain - before.gain};
  }

 private:
  // From 0 to 1, how far the proof is from its end: by its own doubt, or by a gap that has stayed wide.
  [[nodiscard]] double despair() const {
    constexpr double kNarrowGap = 0.15;
    constexpr double kWideGap = 0.4;
    constexpr double kStallsUntilSure = 40;
    const auto [bound, ceiling] = worker_.exchange.gap();
    const double gap = static_cast<double>(ceiling - bound) / static_cast<double>(std::abs(ceiling) + 1);
    return std::max(worker_.doubt(), std::clamp((gap - kNarrowGap) / (kWideGap - kNarrowGap), 0.0, 1.0) *
                                         worker_.age(kStallsUntilSure));
  }

  // It fades once the search has been idle for a few times as long as it had worked until its last gain.
  [[nodiscard]] double keenness(double despair) const {
    constexpr double kMostPatience = 3;
    const double patience =
        (1 + (kMostPatience - 1) * despair) * (static_cast<double>(gainful_work_) + stall());
    const double idle = rounds_ ? static_cast<double>(rounds_->all_work() - gainful_work_) : 0;
    return 1 / std::pow(1 + idle / patience, 2);
  }

  [[nodiscard]] double stall() const { return static_cast<double>(worker_.options.thresholds.stall + 1); }

  Worker& worker_;
  SearchOptions options_;
  std::optional<OrderRounds> rounds_;
  std::int64_t gainful_work_ = 0;  // its work at its last gain
};

}  // namespace

std::unique_ptr<Searcher> make_order_rounds(Worker& worker) {
  return worker.problem.objective && worker.options.local_search
             ? std::make_unique<OrderNeighbourhoods>(worker)
             : nullptr;
}

}  // namespace utvpi::detail::solver
