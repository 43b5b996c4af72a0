// UTVPI constraints over integers, written as in `x - y <= 3`, `x + y >= 2` or `-x <= 0`.
#pragma once

#include <cstdint>
#include <limits>
#include <stdexcept>

namespace utvpi {

/// A call that breaks a documented rule. The engine is as it was before the call.
class UsageError : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

/// An engine numbers its variables from 0, in the order of their addition.
struct Variable {
  std::uint32_t index = std::numeric_limits<std::uint32_t>::max();
};

/// +x, -x or 0.
class Term {
 public:
  constexpr Term() = default;
  constexpr Term(Variable variable) : Term(1, variable) {}
  /// Throws UsageError unless the coefficient is -1, 0 or 1.
  constexpr Term(int coefficient, Variable variable) {
    if (coefficient < -1 || coefficient > 1) throw UsageError("utvpi: a coefficient must be -1, 0 or 1");
    const auto index = static_cast<std::int32_t>(variable.index < kUnknown ? variable.index : kUnknown);
    code_ = coefficient * (index + 1);
  }

  [[nodiscard]] constexpr int coefficient() const { return (code_ > 0 ? 1 : 0) - (code_ < 0 ? 1 : 0); }
  /// Names no variable when the coefficient is 0.
  [[nodiscard]] constexpr Variable variable() const {
    return {static_cast<std::uint32_t>(coefficient() * code_ - 1)};
  }

 private:
  static constexpr std::uint32_t kUnknown = 1U << 30U;  // more variables than any engine has

  std::int32_t code_ = 0;
};

/// Up to two terms. They may share a variable.
struct Sum {
  constexpr Sum(Term left = {}, Term right = {}) : first(left), second(right) {}
  constexpr Sum(Variable variable) : first(variable) {}

  Term first;
  Term second;
};

/// sum <= bound.
struct Constraint {
  Sum sum;
  std::int64_t bound = 0;
};

constexpr Term operator-(Term term) { return {-term.coefficient(), term.variable()}; }
constexpr Term operator-(Variable variable) { return {-1, variable}; }
constexpr Sum operator-(Sum sum) { return {-sum.first, -sum.second}; }
constexpr Sum operator+(Term first, Term second) { return {first, second}; }
constexpr Sum operator-(Term first, Term second) { return {first, -second}; }

constexpr Constraint operator<=(Sum sum, std::int64_t bound) { return {sum, bound}; }
constexpr Constraint operator>=(Sum sum, std::int64_t bound) {
  constexpr std::int64_t kLargest = std::numeric_limits<std::int64_t>::max();
  return {-sum, bound < -kLargest ? kLargest : -bound};
}

}  // namespace utvpi
