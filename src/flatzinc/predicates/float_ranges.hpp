// What the evaluator makes of floats. A variable's value stands for a tiny range around it, and a constraint
// is broken only if no numbers from those ranges meet it. A constant stands for itself.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/float_interval.hpp"

namespace utvpi::detail::flatzinc {

/// A few units in the last place.
inline constexpr double kBlur = 4 * std::numeric_limits<double>::epsilon();
inline constexpr double kLeastNormal = std::numeric_limits<double>::min();

/// The numbers that a value stands for.
inline FloatInterval blurred(const Evaluation& e, Value value) {
  constexpr double kLargest = std::numeric_limits<double>::max();
  const double centre = e.real(value);
  const double radius = value.is_variable() ? kBlur * std::abs(centre) + kLeastNormal : 0;
  return FloatInterval{centre, centre}.widened(radius).within({-kLargest, kLargest});
}

inline FloatInterval blurred_product(const Evaluation& e, Value left, Value right) {
  const FloatInterval x = blurred(e, left);
  const FloatInterval y = blurred(e, right);
  return FloatInterval::around({x.min * y.min, x.min * y.max, x.max * y.min, x.max * y.max});
}

/// Whether a result that was computed to lie in an interval may be `given`, for all that functions round.
inline bool admits(FloatInterval computed, double given) {
  return computed.widened(1e-9 * std::max(1.0, std::abs(given))).holds(given);
}

/// A sum whose error grows with the size of its terms, however much they cancel.
class FloatSum {
 public:
  void add(double coefficient, double value, bool is_blurred) {
    const long double term = static_cast<long double>(coefficient) * value;
    const double rounded = coefficient * value;
    const double before = plain_total_;
    plain_total_ += rounded;
    const bool exact_product =
        coefficient == 0 || value == 0 ||
        (std::isnormal(rounded * kBlur * kBlur) && std::fma(coefficient, value, -rounded) == 0);
    const bool exact_sum = plain_total_ - before == rounded && plain_total_ - rounded == before;
    rounded_ = rounded_ || !exact_product || !exact_sum;
    exact_ = exact_ && !is_blurred && !rounded_;
    total_ += term;
    size_ += std::abs(term);
    underflow_ += (1.0L + std::abs(coefficient)) * kLeastNormal;
    ++terms_;
  }

  [[nodiscard]] bool is_near_zero() const {
    // MiniZinc rounds as it folds constants, and again as it prints them.
    constexpr long double kFolding = 1e-13;
    const long double error = exact_ ? 0 : ((terms_ + 1) * kBlur + kFolding) * size_ + underflow_;
    return !std::isfinite(error) || std::abs(total_) <= error;
  }

  /// The sign is -1 or 1. No value is blurred: only the rounding of this sum leaves a doubt.
  [[nodiscard]] bool has_sign(int sign) const {
    const long double error = rounded_ ? terms_ * std::numeric_limits<long double>::epsilon() * size_ : 0;
    return sign * total_ + error > 0;
  }

 private:
  long double total_ = 0;
  long double size_ = 0;
  long double underflow_ = 0;
  double plain_total_ = 0;
  int terms_ = 0;
  bool rounded_ = false;
  bool exact_ = true;
};

}  // namespace utvpi::detail::flatzinc
