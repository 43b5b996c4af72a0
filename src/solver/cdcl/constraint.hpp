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

/// What a constraint asks of the search for one of its variables. Each asks more than the one before.
enum class Role : std::uint8_t {
  Implied,  // nothing: clauses and edges say the same, or the variable is a Boolean
  Bounded,  // to decide its bounds; the least value is a good one
  Weighed,  // the same, but any value may be the best
};

struct Use {
  Node node;
  Role role;
};

struct Summand {
  Weight coefficient;
  Node node;
};

/// guard -> sum <= d, with positive coefficients.
struct LinearRow {
  std::vector<Summand> sum;
  Wide d = 0;
  Literal guard = kTrue;
};

/// Adds so much to the sum where a Boolean's literal holds.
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
  /// It is woken.
  virtual void read(Node node) = 0;
  /// It is woken, and finds `item` among its changes. So it does when the drop has been undone.
  virtual void track(Node node, std::uint32_t item) = 0;
  /// The same, but it does not hear of the undoing. A constraint uses only one of the two.
  virtual void notify(Node node, std::uint32_t item) = 0;
  /// It is woken if the variable has become fixed, by either bound.
  virtual void await_value(Node node) = 0;
  /// Its tally grows by `weight` times the drop, and shrinks when that is undone.
  virtual void count(Node node, Weight weight) = 0;
  /// It is woken when its tally grows and is above this.
  virtual void alarm_above(Wide tally) = 0;

 protected:
  ~Subscription() = default;
};

/// What a subscription has gathered.
struct News {
  std::span<const std::uint32_t> changes;  // since the last run, each once; at first, all items
  Wide tally;
};

/// A problem holds one of each, and each thread runs a copy.
class Constraint {
 public:
  virtual ~Constraint() = default;
  [[nodiscard]] virtual std::unique_ptr<Constraint> copy() const = 0;

  /// It reads no variables but these, and their value literals.
  [[nodiscard]] virtual std::vector<Use> uses() const = 0;
  /// Whether other constraints say all that this one does, so that a run of it may be skipped.
  [[nodiscard]] virtual bool redundant() const { return false; }
  [[nodiscard]] virtual Cost cost() const { return Cost::Linear; }
  /// Whether its explanations stay short however many variables it has.
  [[nodiscard]] virtual bool explains_briefly() const { return false; }
  /// Appends linear inequalities that it implies.
  virtual void linearise(std::vector<LinearRow>& /*rows*/) const {}

  /// The inequality, if that is all it says.
  [[nodiscard]] virtual std::optional<LinearRow> as_row() const { return std::nullopt; }
  /// What it computes, if that is all it says.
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
  /// Appends literals that held in `past` and imply `literal`, which is one that it gave to `set_lazily`, or
  /// a weaker one.
  virtual void explain(const State::Past& /*past*/, Literal /*literal*/, const Hint& /*hint*/,
                       Literals& /*because*/) {}
  /// A slow and obvious test, sharing no code with `propagate`, that no solution lies in the box. It is exact
  /// on fixed values, and sees as much as the explanations claim.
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
