#include "solver/constraints/sum.hpp"

#include <algorithm>

namespace utvpi::detail::solver {
namespace {

/// Divides positive numbers whose quotient fits a Weight. It avoids the slow 128-bit division where it can.
Weight quotient(Wide dividend, Weight divisor) {
  if (divisor == 1) return static_cast<Weight>(dividend);
  return dividend <= kValueLimit ? static_cast<Weight>(dividend) / divisor
                                 : static_cast<Weight>(dividend / divisor);
}

/// The coefficients are positive, and the variables distinct.
class Sum final : public Copyable<Sum> {
 public:
  Sum(LinearRow row, Role role) : guard_(row.guard), summands_(std::move(row.sum)), d_(row.d), role_(role) {}

  [[nodiscard]] std::vector<Use> uses() const override {
    std::vector<Use> all{{guard_.node, Role::Implied}};
    for (const Summand& each : summands_) all.push_back({each.node, role_});
    return all;
  }

  [[nodiscard]] bool redundant() const override { return role_ == Role::Implied; }
  void linearise(std::vector<LinearRow>& rows) const override { rows.push_back(row()); }
  [[nodiscard]] std::optional<LinearRow> as_row() const override {
    return redundant() ? std::nullopt : std::optional(row());
  }
  [[nodiscard]] std::size_t size() const { return summands_.size(); }

  // The tally is how far the least value of the sum has risen. Nothing follows until the widest term no
  // longer fits in the slack.
  void subscribe(const Box& root, Subscription& subscription) override {
    std::ranges::stable_sort(summands_, {}, [&](const Summand& each) { return -span(root, each); });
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

  [[nodiscard]] LinearRow row() const { return {summands_, d_, guard_}; }

  Literal guard_;
  std::vector<Summand> summands_;  // in a running copy, the widest first
  Wide d_;
  Role role_;
  Wide first_slack_ = 0;
  std::vector<Wide> first_spans_;
};

}  // namespace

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
  // Spend the surplus on dropping whole literals, narrowest term first, and then on weakening those left.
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
  interruption_point();
  const auto* sum = dynamic_cast<const Sum*>(&constraint);
  return sum != nullptr && sum->size() <= most_terms ? sum->as_row() : std::nullopt;
}

std::unique_ptr<Constraint> make_sum(LinearRow row, Role role) {
  return std::make_unique<Sum>(std::move(row), role);
}

}  // namespace utvpi::detail::solver
