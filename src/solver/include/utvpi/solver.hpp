// The learning solver, for schedules and other integer problems. docs/solver.md is its manual.
#pragma once

#include <atomic>
#include <chrono>
#include <concepts>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <utvpi/constraint.hpp>
#include <vector>

namespace utvpi::detail::library {
struct Handles;
struct SolverState;

template <std::integral Number>
std::int64_t in_64_bits(Number number) {
  const auto narrowed = static_cast<std::int64_t>(number);
  if (static_cast<Number>(narrowed) != number || (narrowed < 0 && !std::signed_integral<Number>))
    throw UsageError("utvpi: a number in an expression passes 64 bits");
  return narrowed;
}
}  // namespace utvpi::detail::library

namespace utvpi::solver {

using utvpi::UsageError;

/// No domain, constant, duration or demand may pass it in magnitude.
inline constexpr std::int64_t kLargestValue = std::int64_t{1} << 52U;

/// A variable of one solver, or a constant.
class Int {
 public:
  Int() = default;
  template <std::integral Number>
  Int(Number constant) : constant_(detail::library::in_64_bits(constant)) {}

 private:
  friend detail::library::Handles;

  std::uint64_t owner_ = 0;
  std::uint32_t index_ = 0;
  std::int64_t constant_ = 0;
};

/// A Boolean variable, its negation, or a constant.
class Bool {
 public:
  Bool() = default;
  Bool(std::same_as<bool> auto constant) : negated_(constant) {}

  Bool operator!() const {
    Bool negation = *this;
    negation.negated_ = !negated_;
    return negation;
  }

 private:
  friend detail::library::Handles;

  Int variable_;
  bool negated_ = false;
};

/// A linear sum, in which a Bool counts as 0 or 1. Arithmetic that overflows throws UsageError.
class Expression {
 public:
  Expression() = default;
  Expression(Int value);
  Expression(Bool value);
  template <std::integral Number>
  Expression(Number constant) : Expression(Int(constant)) {}

  Expression& operator+=(const Expression& other);
  Expression& operator-=(const Expression& other);
  Expression& operator*=(std::int64_t factor);
  Expression& operator*=(std::integral auto factor) { return *this *= detail::library::in_64_bits(factor); }
  Expression& operator*=(std::floating_point auto factor) = delete;

 private:
  friend detail::library::Handles;

  std::vector<std::pair<std::int64_t, Int>> terms_;
  std::int64_t constant_ = 0;
};

inline Expression operator+(Expression a, const Expression& b) { return std::move(a += b); }
inline Expression operator-(Expression a, const Expression& b) { return std::move(a -= b); }
inline Expression operator-(Expression a) { return std::move(a *= -1); }
Expression operator*(Expression a, std::integral auto factor) { return std::move(a *= factor); }
Expression operator*(std::integral auto factor, Expression a) { return std::move(a *= factor); }

/// Compares a sum with 0.
struct Relation {
  enum class Kind : std::uint8_t { AtMost, Equal, Unequal };

  Expression sum;
  Kind kind = Kind::AtMost;
};

inline Relation operator<=(const Expression& a, const Expression& b) { return {a - b}; }
inline Relation operator>=(const Expression& a, const Expression& b) { return b <= a; }
inline Relation operator<(const Expression& a, const Expression& b) { return a + 1 <= b; }
inline Relation operator>(const Expression& a, const Expression& b) { return b < a; }
inline Relation operator==(const Expression& a, const Expression& b) {
  return {a - b, Relation::Kind::Equal};
}
inline Relation operator!=(const Expression& a, const Expression& b) {
  return {a - b, Relation::Kind::Unequal};
}

/// Resources and calendars ignore a task that is absent. Its duration cannot be negative.
struct Task {
  Int start;
  Int duration;
  Bool present = true;

  [[nodiscard]] Expression end() const { return start + duration; }
};

/// From `start` up to, but not including, `end`.
struct Period {
  std::int64_t start = 0;
  std::int64_t end = 0;
};

struct Demand {
  Task task;
  Int amount;
};

/// When task j directly follows task i, at least times[kinds[i]][kinds[j]] passes between them.
struct Setups {
  std::vector<std::size_t> kinds;
  std::vector<std::vector<std::int64_t>> times;
};

/// The caller's name for some constraints and assumptions. Those that share one count as one.
using Id = std::int64_t;

struct Terms {
  Bool when = true;  // otherwise the constraint need not hold
  std::optional<Id> id = {};
};

class Solution {
 public:
  [[nodiscard]] std::int64_t operator[](const Expression& expression) const;
  [[nodiscard]] bool operator[](Bool value) const;
  /// 0 if there is none.
  [[nodiscard]] std::int64_t objective() const { return objective_; }

 private:
  friend detail::library::Handles;
  Solution() = default;

  std::uint64_t owner_ = 0;
  std::vector<std::int64_t> values_;
  std::int64_t objective_ = 0;
};

struct Limits {
  std::optional<std::chrono::duration<double>> time = {};
  unsigned threads = 1;
  std::uint64_t seed = 0;
  const std::atomic<bool>* stop = nullptr;  // any thread, or a signal handler, may set it
};

struct Assumption {
  Bool holds;
  Id id = 0;
};

/// A value to try first, for a variable or a Bool.
struct Hint {
  Expression variable;
  std::int64_t value = 0;
};

struct Request {
  Limits limits = {};
  std::vector<Assumption> assumptions = {};
  std::vector<Hint> hints = {};
  /// Each solution is better than the last. It is called on any of the threads, by one at a time.
  std::function<void(const Solution&)> on_solution = {};
};

enum class Status : std::uint8_t { Unknown, Infeasible, Feasible, Optimal };

struct Result {
  Status status = Status::Unknown;
  std::optional<Solution> solution = {};
  std::optional<std::int64_t> bound = {};  // that no objective is better than
  std::int64_t failures = 0;
};

/// These cannot hold together with the domains and the constraints that have no id.
struct Conflict {
  std::vector<Id> ids;   // in rising order
  bool minimal = false;  // none can be left out
};

/// For one thread at a time. A call that throws UsageError changes nothing.
class Solver {
 public:
  Solver();
  Solver(Solver&& other) noexcept;
  Solver& operator=(Solver&& other) noexcept;
  ~Solver();

  Int add_int(std::int64_t least, std::int64_t most);
  Bool add_bool();
  /// If it is present, it lies within the window.
  Task add_task(Int duration, Period window, Bool present = true);

  void add(const Relation& relation, const Terms& terms = {});
  /// At least one holds.
  void add_clause(const std::vector<Bool>& any, const Terms& terms = {});
  /// If `task` is present, exactly one option is, with the same start and duration. Otherwise none is.
  void add_alternative(const Task& task, const std::vector<Task>& options, const Terms& terms = {});
  /// One task at a time. A task of duration 0 takes no room.
  void add_machine(const std::vector<Task>& tasks, const Terms& terms = {});
  /// The same, for tasks that last at least 1.
  void add_machine_with_setups(const std::vector<Task>& tasks, const Setups& setups, const Terms& terms = {});
  void add_cumulative(const std::vector<Demand>& demands, Int capacity, const Terms& terms = {});
  /// The task ends by the start of each break, or starts at or after its end. The breaks are in order.
  void add_between_breaks(const Task& task, const std::vector<Period>& breaks, const Terms& terms = {});
  /// The task starts outside the breaks, pauses during them, and ends as soon as it has done its work.
  void add_paused_by_breaks(const Task& task, Int work, const std::vector<Period>& breaks,
                            const Terms& terms = {});
  /// Takes back every constraint with this id.
  void remove(Id id);

  /// Each replaces any earlier objective.
  void minimize(const Expression& objective);
  void maximize(const Expression& objective);

  /// Starts from the last solution, and from what earlier calls learned.
  Result solve(const Request& request = {});

  /// Why the last solve was infeasible, if nothing has changed since. It takes about as long as that did.
  Conflict core(const Limits& limits = {});
  /// The same, but it goes on until the conflict is minimal or a limit is reached.
  Conflict minimal_conflict(const Limits& limits = {});

 private:
  friend detail::library::Handles;

  std::unique_ptr<detail::library::SolverState> state_;
};

}  // namespace utvpi::solver
