// The interface of every constraint other than clauses and edges.
#pragma once

#include <array>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "solver/cdcl/state.hpp"

namespace utvpi::detail::solver {

/// What the brancher must do for one variable of a constraint. Each role asks more than the one before.
enum class Role : std::uint8_t {
  Implied,  // nothing: clauses and edges say the same, or the variable is a Boolean
  Bounded,  // branch on its bounds, and prefer the least value
  Weighed,  // branch on its bounds; any value may be the best
};

struct Use {
  Node node;
  Role role;
};

/// guard -> sum <= d, with positive coefficients.
struct LinearRow {
  std::vector<Summand> sum;
  Wide d = 0;
  Literal guard = kTrue;
};

/// Adds the term `coefficient` * (1 if the Boolean's `literal` holds, else 0).
inline void add_term(LinearRow& row, Weight coefficient, Literal literal) {
  const auto [node, offset] = indicator_of(literal);
  row.sum.push_back({std::abs(coefficient), coefficient > 0 ? node : opposite(node)});
  row.d -= coefficient * offset;
}

/// result = value(operands).
struct Function {
  View result;
  std::array<View, 2> operands;
  std::function<Wide(Weight, Weight)> value;  // any operands may be given
};

/// Cheaper constraints run first.
enum class Cost : std::uint8_t { Linear, Sweep, Quadratic };

/// The ways in which a constraint can hear that a node's upper bound has dropped.
class Subscription {
 public:
  /// Wakes the constraint.
  virtual void read(Node node) = 0;
  /// Wakes it and lists `item` in `News::changes`. Backtracking over the drop lists the item again.
  virtual void track(Node node, std::uint32_t item) = 0;
  /// Like `track`, but backtracking lists nothing. A constraint uses only one of the two.
  virtual void notify(Node node, std::uint32_t item) = 0;
  /// Wakes it if the variable has become fixed, by either bound.
  virtual void await_value(Node node) = 0;
  /// Adds `weight` times the drop to `News::tally`. Backtracking subtracts that again.
  virtual void count(Node node, Weight weight) = 0;
  /// Wakes it whenever its tally grows to above this threshold.
  virtual void alarm_above(Wide tally) = 0;

 protected:
  ~Subscription() = default;
};

/// What a subscription has gathered.
struct News {
  std::span<const std::uint32_t> changes;  // since the last run, each once; at first, all items
  Wide tally;
};

/// The problem holds the original, and each thread propagates its own copy.
class Constraint {
 public:
  virtual ~Constraint() = default;
  [[nodiscard]] virtual std::unique_ptr<Constraint> copy() const = 0;

  /// All the variables that it reads. It may also read their value literals.
  [[nodiscard]] virtual std::vector<Use> uses() const = 0;
  /// Whether other constraints say all that this one does, so that a run of it may be skipped.
  [[nodiscard]] virtual bool redundant() const { return false; }
  [[nodiscard]] virtual Cost cost() const { return Cost::Linear; }
  /// Whether its explanations stay short however many variables it has.
  [[nodiscard]] virtual bool explains_briefly() const { return false; }
  /// Appends linear inequalities that it implies.
  virtual void linearise(std::vector<LinearRow>& /*rows*/) const {}

  /// The constraint as one linear inequality, if it is exactly that.
  [[nodiscard]] virtual std::optional<LinearRow> as_row() const { return std::nullopt; }
  /// The inequalities by which it moves bounds, where nodes have these upper bounds. Their guards may rest on
  /// those.
  [[nodiscard]] virtual std::vector<LinearRow> rows_within(
      const std::function<Weight(Node)>& /*upper*/) const {
    std::optional<LinearRow> row = as_row();
    return row ? std::vector{std::move(*row)} : std::vector<LinearRow>();
  }
  /// The constraint as a function of two operands, if it is exactly that.
  [[nodiscard]] virtual std::optional<Function> function() const { return std::nullopt; }

  /// Called once, before the first run. By default any bound of any variable wakes it.
  virtual void subscribe(const Box& /*root*/, Subscription& subscription) {
    for (const Use use : uses()) {
      subscription.read(use.node);
      subscription.read(opposite(use.node));
    }
  }
  /// Returns false on a failure. It need not reach a fixpoint, but must fail on values that break it.
  virtual bool propagate(State& state, const News& news) = 0;
  /// Appends literals that held in `past` and imply `literal`. That literal was passed to `set_lazily` with
  /// `hint`, or is a weaker bound than one that was.
  virtual void explain(const State::Past& /*past*/, Literal /*literal*/, const Hint& /*hint*/,
                       Literals& /*because*/) {}
  /// The audit's slow test that no solution lies in the box. It shares no code with `propagate`, is exact
  /// on fixed values, and must be strong enough to confirm every explanation.
  [[nodiscard]] virtual bool rules_out(const Box& box) const = 0;
};

/// Gives a constraint its `copy`.
template <class Derived>
class Copyable : public Constraint {
 public:
  [[nodiscard]] std::unique_ptr<Constraint> copy() const final {
    return std::make_unique<Derived>(static_cast<const Derived&>(*this));
  }
};

}  // namespace utvpi::detail::solver
