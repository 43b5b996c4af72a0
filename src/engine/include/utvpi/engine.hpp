// Satisfiability, bounds, implication and explanations for UTVPI constraints over the integers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "utvpi/constraint.hpp"

namespace utvpi {

/// The caller's name for a constraint. Constraints that share one are explained as one.
using ConstraintId = std::uint64_t;

/// Every algorithm answers every query, with the same result. They differ in what they keep up to date.
enum class Algorithm : std::uint8_t {
  ScSt,     ///< Keeps the watches, and all bounds while they are in demand. Linear space.
  IncLaMu,  ///< Keeps satisfiability alone, and searches the graph for each query. Linear space.
  LaMu,     ///< Keeps nothing: each addition checks the whole system afresh. Linear space.
  HaSt,     ///< Keeps the bound on every sum, so a query is a look-up. Quadratic space.
};

enum class Status : std::uint8_t {
  Feasible,
  NoIntegerSolution,   ///< Infeasible over Z alone.
  NoRationalSolution,  ///< Infeasible over Q, and so over Z.
};

enum class Explanation : std::uint8_t {
  Sufficient,   ///< Enough to cause the result.
  Irreducible,  ///< And over the integers no id can be left out.
};

/// Constraints that have no integer solution together.
struct Conflict {
  Status status = Status::Feasible;  ///< Of these constraints alone.
  std::vector<ConstraintId> ids;     ///< Each once, in the order of the cycle.
  std::int64_t shortfall = 0;        ///< The cycle adds up to 0 <= -shortfall. 0 if only integrality fails.
};

/// A set of constraints that always has an integer solution: an addition that would end this is refused and
/// changes nothing.
///
/// Any call throws UsageError on a variable that the engine does not have, and on an engine that was moved
/// from. Engines share nothing, but one engine serves one thread at a time, even for const calls.
class Engine {
 public:
  explicit Engine(Algorithm algorithm = Algorithm::ScSt);
  Engine(Engine&& other) noexcept;
  Engine& operator=(Engine&& other) noexcept;
  ~Engine();

  /// Adds unbounded variables and returns the first. They outlive `pop`. Throws UsageError past 2^28
  /// variables (8,192 for HaSt), or if a constant in use would then exceed `max_constant`.
  Variable add_variables(std::size_t count);
  Variable add_variable() { return add_variables(1); }
  [[nodiscard]] std::size_t variable_count() const;

  /// 2^55 / variable_count(), under which no sum can overflow. `add` and `add_all` throw UsageError on a
  /// bound of greater magnitude. Queries and watches take any bound.
  [[nodiscard]] std::int64_t max_constant() const;

  [[nodiscard]] Status add(const Constraint& constraint, ConstraintId id = 0);
  /// Adds all or none, with one check of the whole system. With no `ids`, a constraint's id is its position.
  /// Throws UsageError if there are ids, but not one for each constraint.
  [[nodiscard]] Status add_all(std::span<const Constraint> constraints,
                               std::span<const ConstraintId> ids = {});

  void push();
  /// Removes the constraints and watches added since the matching `push`. Throws UsageError if there is none.
  void pop();
  [[nodiscard]] std::size_t depth() const;

  /// The greatest value that the sum takes in an integer solution, if there is a greatest.
  [[nodiscard]] std::optional<std::int64_t> upper_bound(const Sum& sum) const;
  [[nodiscard]] std::optional<std::int64_t> lower_bound(const Sum& sum) const;
  /// An integer solution, by variable index.
  [[nodiscard]] std::vector<std::int64_t> solution() const;

  /// Whether every integer solution satisfies the constraint.
  [[nodiscard]] bool implies(const Constraint& constraint) const;
  /// The same for many, which share their searches.
  [[nodiscard]] std::vector<bool> implies_each(std::span<const Constraint> constraints) const;
  /// Visits the tightest constraint on each bounded ±x and ±x ± y once, in linear space, until `visit`
  /// returns false. A call from `visit` that would change the engine throws UsageError.
  void for_each_implied(const std::function<bool(const Constraint&)>& visit) const;

  /// Asks to be told when the constraint is implied.
  void watch(const Constraint& constraint, ConstraintId id);
  /// The watches that became implied since the last call. One that `pop` takes back is watched again.
  [[nodiscard]] std::vector<ConstraintId> take_implied();

  /// Why the last addition was refused. Throws UsageError if it was not, or if `pop` came after it.
  [[nodiscard]] Conflict conflict(Explanation kind = Explanation::Sufficient) const;
  /// The constraints that imply this one. For a bound, pass `sum <= *upper_bound(sum)`.
  /// Throws UsageError if it is not implied.
  [[nodiscard]] std::vector<ConstraintId> explain(const Constraint& constraint,
                                                  Explanation kind = Explanation::Sufficient) const;

 private:
  struct State;

  [[nodiscard]] State& state() const;
  State& state_to_change();

  std::unique_ptr<State> state_;
};

}  // namespace utvpi
