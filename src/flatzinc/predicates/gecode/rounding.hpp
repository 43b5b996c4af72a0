// Bounds on the exact result of an operation on doubles. They hold in any rounding mode, which Gecode
// changes.
#pragma once

#include <cmath>
#include <limits>

namespace utvpi::detail::flatzinc {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

inline double next_up(double x) { return std::nextafter(x, kInfinity); }
inline double next_down(double x) { return std::nextafter(x, -kInfinity); }

/// Below this, the error of a product may itself be lost.
inline bool near_underflow(double x) { return std::abs(x) < 1e-290; }

inline double sum_up(double a, double b) {
  const double sum = a + b;
  if (std::isinf(a) || std::isinf(b)) return sum;
  // Subtracting the operand of larger magnitude is exact, so it shows whether the sum was rounded down.
  const bool was_rounded_down = std::abs(a) >= std::abs(b) ? sum - a < b : sum - b < a;
  return was_rounded_down ? next_up(sum) : sum;
}

/// The operands of these are finite, except for a dividend. No divisor is 0.
inline double product_up(double a, double b) {
  if (a == 0 || b == 0) return 0;
  const double product = a * b;
  if (std::abs(a) == 1 || std::abs(b) == 1) return product;
  if (product == 0 && (a < 0) != (b < 0)) return 0;
  return near_underflow(product) || std::fma(a, b, -product) > 0 ? next_up(product) : product;
}

inline double quotient_up(double a, double b) {
  const double quotient = a / b;
  if (a == 0 || std::isinf(a) || std::abs(b) == 1) return quotient;
  if (quotient == 0 && (a < 0) != (b < 0)) return 0;
  const double remainder = std::fma(-quotient, b, a);
  return near_underflow(a) || (b > 0 ? remainder > 0 : remainder < 0) ? next_up(quotient) : quotient;
}

inline double sum_down(double a, double b) { return -sum_up(-a, -b); }
inline double product_down(double a, double b) { return -product_up(-a, b); }
inline double quotient_down(double a, double b) { return -quotient_up(-a, b); }

}  // namespace utvpi::detail::flatzinc
