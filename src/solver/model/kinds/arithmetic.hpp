// The integer functions that are not linear.
#pragma once

#include "solver/model/kind.hpp"

namespace utvpi::detail::solver::kinds {

/// result = x OP y.
struct BinaryFunction {
  View x;
  View y;
  View result;

  [[nodiscard]] auto variables() const { return std::tie(x, y, result); }
};

struct Product : BinaryFunction {
  [[nodiscard]] bool holds(const Assignment& values) const {
    return value_of(values, x) * value_of(values, y) == value_of(values, result);
  }
  void encode(Encoder& encoder) const;
};

/// It rounds towards 0.
struct Quotient : BinaryFunction {
  [[nodiscard]] bool holds(const Assignment& values) const {
    return value_of(values, y) != 0 && value_of(values, x) / value_of(values, y) == value_of(values, result);
  }
  void encode(Encoder& encoder) const;
};

/// It has the sign of x.
struct Modulo : BinaryFunction {
  [[nodiscard]] bool holds(const Assignment& values) const {
    return value_of(values, y) != 0 && value_of(values, x) % value_of(values, y) == value_of(values, result);
  }
  void encode(Encoder& encoder) const;
};

/// As in MiniZinc, a negative exponent gives 1 div x ^ -y.
struct Power : BinaryFunction {
  [[nodiscard]] bool holds(const Assignment& values) const {
    const Wide base = value_of(values, x);
    Wide exponent = value_of(values, y);
    if (exponent < 0 && base * base != 1) return base != 0 && value_of(values, result) == 0;
    if (exponent != 0 && base * base <= 1) exponent = exponent % 2 == 0 ? 2 : 1;
    Weight power = 1;
    for (; exponent > 0; --exponent) {
      if (__builtin_mul_overflow(power, base, &power)) return false;
    }
    return power == value_of(values, result);
  }
  void encode(Encoder& encoder) const;
};

struct AbsoluteValue {
  View x;
  View result;

  [[nodiscard]] auto variables() const { return std::tie(x, result); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    return std::max(value_of(values, x), value_of(values, -x)) == value_of(values, result);
  }
  void encode(Encoder& encoder) const;
};

/// A minimum is the maximum of the negated views.
struct Maximum {
  Views operands;
  View result;

  [[nodiscard]] auto variables() const { return std::tie(operands, result); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    return !operands.empty() && std::ranges::max(values_of(values, operands)) == value_of(values, result);
  }
  void encode(Encoder& encoder) const;
};

/// The first greatest operand is at `position`, counted from 0.
struct ArgMax {
  Views operands;
  View position;

  [[nodiscard]] auto variables() const { return std::tie(operands, position); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    const std::vector<Wide> all = values_of(values, operands);
    return !all.empty() && std::ranges::max_element(all) - all.begin() == value_of(values, position);
  }
  void encode(Encoder& encoder) const;
};

}  // namespace utvpi::detail::solver::kinds
