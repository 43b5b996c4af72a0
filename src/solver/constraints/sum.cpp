#include "solver/constraints/sum.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/constraints/at_most_one.hpp"

namespace utvpi::detail::solver {
namespace {

/// Of positive numbers, where the result fits. A division in 128 bits is slow.
Weight quotient(Wide dividend, Weight divisor) {
  if (divisor == 1) return static_cast<Weight>(dividend);
  return dividend <= kValueLimit ? static_cast<Weight>(dividend) / divisor
                                 : static_cast<Weight>(dividend / divisor);
}

/// The coefficients are positive, and the variables distinct.
class Sum final : public Copyable<Sum> {
 public:
  Sum(Literal guard, std::vector<Summand> summands, Wide d)
      : guard_(guard), summands_(std::move(summands)), d_(d) {}

  [[nodiscard]] std::vector<Use> uses() const override {
    std::vector<Use> all{{guard_.node, Role::Implied}};
    for (const Summand& each : summands_) all.push_back({each.node, Role::Weighed});
    return all;
  }

  void linearise(std::vector<LinearRow>& rows) const override { rows.push_back(row()); }
  [[nodiscard]] LinearRow row() const { return {summands_, d_, guard_}; }
  [[nodiscard]] std::size_t size() const { return summands_.size(); }

  // The tally is how far the least value of the sum has risen. Nothing follows until the widest term no
  // longer fits in the slack.
  void subscribe(const Box& root, Subscription& subscription) override {
    std::stable_sort(summands_.begin(), summands_.end(),
                     [&](const Summand& a, const Summand& b) { return span(root, a) > span(root, b); });
    first_slack_ = d_;
    for (const Summand& each : summands_) {
      first_slack_ -= Wide{each.coefficient} * root.lower(each.node);
      first_spans_.push_back(span(root, each));
      subscription.count(opposite(each.node), each.coefficient);
    }
    subscription.alarm_above(first_slack_ - first_spans_.front());
    subscription.read(guard_.node);
  }

  bool propagate(State& state, const News& news) override {
    const Wide slack = first_slack_ - news.tally;
    if (slack < 0) return state.set_lazily(!guard_, {static_cast<std::uint32_t>(summands_.size())});
    if (!state.holds(guard_)) return true;
    std::uint32_t index = 0;
    for (; index < summands_.size() && first_spans_[index] > slack; ++index) {
      const auto [coefficient, node] = summands_[index];
      if (span(state, summands_[index]) <= slack) continue;
      state.set_lazily(at_most(node, state.lower(node) + quotient(slack, coefficient)), {index});
    }
    state.charge(index);
    return true;
  }

  void explain(const State::Past& past, Literal literal, const Hint& hint, Literals& because) override {
    explain_sum(past, summands_, d_, hint.item, literal, because);
    if (hint.item < summands_.size()) because.push_back(guard_);
  }

  [[nodiscard]] bool rules_out(const Box& box) const override {
    Wide least = 0;
    for (const auto [coefficient, node] : summands_) least += Wide{coefficient} * box.lower(node);
    return box.holds(guard_) && least > d_;
  }

 private:
  template <class AnyBounds>
  static Wide span(const AnyBounds& bounds, const Summand& summand) {
    return Wide{summand.coefficient} * bounds.width(summand.node);
  }

  Literal guard_;
  std::vector<Summand> summands_;  // in a running copy, the widest first
  Wide d_;
  Wide first_slack_ = 0;
  std::vector<Wide> first_spans_;
};

void check_size(const Problem& problem, const std::vector<Summand>& sum, Wide d) {
  constexpr double kLimit = 0x1p125;
  double size = std::abs(static_cast<double>(d));
  for (const auto [coefficient, node] : sum) {
    size += std::abs(static_cast<double>(coefficient)) *
            static_cast<double>(std::max(problem.upper(node), -problem.lower(node)));
  }
  if (size >= kLimit) throw TooLarge("a sum can pass 125 bits");
}

// start + duration <= next, with the duration at its least, is an edge. Cycles through it then cost no laps.
void lend_edge(Problem& problem, Literal guard, std::vector<Summand> sum, Wide d) {
  if (sum.size() < 3) return;
  std::partial_sort(sum.begin(), sum.begin() + 2, sum.end(), [&](const Summand& a, const Summand& b) {
    return problem.width(a.node) > problem.width(b.node);
  });
  Wide play = 0;
  for (const auto [coefficient, node] : std::span(sum).subspan(2)) {
    d -= Wide{coefficient} * problem.lower(node);
    play += Wide{coefficient} * problem.width(node);
  }
  const Weight scale = sum[0].coefficient;
  if (sum[1].coefficient == scale && play / scale < problem.width(sum[1].node) / 2) {
    problem.add_edge(guard, sum[0].node, sum[1].node, floor_div<Wide>(d, scale));
  }
}

// A sum of Booleans that any one of them can satisfy is a clause, and one that any two break is an
// at-most-one.
bool add_as_clause(Problem& problem, Literal guard, const std::vector<Summand>& sum, Wide d) {
  Wide excess = -d;
  Wide slack = d;
  Weight least = sum.front().coefficient;
  Weight greatest = least;
  Literals low;
  for (const auto [coefficient, node] : sum) {
    if (!problem.is_boolean(node)) return false;
    excess += Wide{coefficient} * problem.upper(node);
    slack -= Wide{coefficient} * problem.lower(node);
    least = std::min(least, coefficient);
    greatest = std::max(greatest, coefficient);
    low.push_back(at_most(node, problem.lower(node)));
  }
  if (excess <= 0) return true;
  if (excess <= least) {
    low.push_back(!guard);
    problem.add_clause(std::move(low));
    return true;
  }
  if (!problem.holds(guard) || slack < greatest || slack >= 2 * Wide{least}) return false;
  for (Literal& literal : low) literal = !literal;
  problem.add(AtMostOne(std::move(low)));
  return true;
}

}  // namespace

void normalise_sum(const Box& bounds, std::vector<Summand>& sum, Wide& d) {
  std::sort(sum.begin(), sum.end(), [](const Summand& a, const Summand& b) { return a.node < b.node; });
  std::size_t kept = 0;
  Wide merged = 0;
  Weight factor = 0;
  for (std::size_t index = 0; index < sum.size(); ++index) {
    const Node node = plus(variable_of(sum[index].node));
    merged += is_minus(sum[index].node) ? -Wide{sum[index].coefficient} : sum[index].coefficient;
    if (index + 1 < sum.size() && variable_of(sum[index + 1].node) == variable_of(node)) continue;
    const Wide coefficient = std::exchange(merged, 0);
    if (bounds.fixed(node) || coefficient == 0) {
      d -= coefficient * bounds.upper(node);
      continue;
    }
    const Wide size = coefficient > 0 ? coefficient : -coefficient;
    if (size > std::numeric_limits<Weight>::max()) throw TooLarge("a coefficient passes 63 bits");
    sum[kept++] = {static_cast<Weight>(size), coefficient > 0 ? node : opposite(node)};
    factor = std::gcd(factor, static_cast<Weight>(size));
  }
  sum.resize(kept);
  if (factor <= 1) return;
  for (Summand& each : sum) each.coefficient /= factor;
  d = floor_div<Wide>(d, factor);
}

// Lower bounds under which the other terms leave no room, each as weak as the surplus allows.
void explain_sum(const State::Past& past, std::span<const Summand> sum, Wide d, std::size_t term,
                 Literal literal, Literals& because) {
  const std::size_t first = because.size();
  Wide surplus = -d - 1;
  for (std::size_t index = 0; index < sum.size(); ++index) {
    const auto [coefficient, node] = sum[index];
    const Weight least = index == term ? literal.value + 1 : past.lower(node);
    because.push_back(index == term ? kTrue : at_least(node, least));
    surplus += Wide{coefficient} * least;
  }
  // First drop whole literals, the slightest first, and then weaken one with what is left.
  for (const bool whole : {true, false}) {
    for (std::size_t index = sum.size(); index-- > 0 && surplus > 0;) {
      Literal& premise = because[first + index];
      const Weight coefficient = sum[index].coefficient;
      const Weight gap = past.now().root().upper(premise.node) - premise.value;
      if (gap <= 0 || (whole ? Wide{gap} * coefficient : coefficient) > surplus) continue;
      const Weight step = whole ? gap : quotient(surplus, coefficient);
      premise.value += step;
      surplus -= Wide{step} * coefficient;
    }
  }
  const auto is_fact = [&](Literal each) { return past.now().root().holds(each); };
  because.erase(std::remove_if(because.begin() + static_cast<std::ptrdiff_t>(first), because.end(), is_fact),
                because.end());
}

std::optional<LinearRow> row_of_sum(const Constraint& constraint, std::size_t most_terms) {
  const auto* sum = dynamic_cast<const Sum*>(&constraint);
  return sum != nullptr && sum->size() <= most_terms ? std::optional(sum->row()) : std::nullopt;
}

std::unique_ptr<Constraint> make_sum(LinearRow row) {
  return std::make_unique<Sum>(row.guard, std::move(row.sum), row.d);
}

void add_at_most(Problem& problem, Literal guard, std::vector<Summand> sum, Wide d) {
  if (problem.holds(!guard)) return;
  check_size(problem, sum, d);
  normalise_sum(problem.bounds, sum, d);
  const auto is_unit = [](const Summand& each) { return each.coefficient == 1; };
  if (sum.size() <= 2 && std::all_of(sum.begin(), sum.end(), is_unit)) {
    sum.resize(2, {1, kZero});
    return problem.add_edge(guard, sum[0].node, sum[1].node, d);
  }
  if (add_as_clause(problem, guard, sum, d)) return;
  lend_edge(problem, guard, sum, d);
  problem.add(Sum(guard, std::move(sum), d));
}

}  // namespace utvpi::detail::solver
