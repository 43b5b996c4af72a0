// Exact fractions, and those that doubles stand for.
#pragma once

#include <optional>

#include "engine/node.hpp"

namespace utvpi::detail::flatzinc {

/// Thrown where a number is too large, or too coarse, for the scaling that is being tried.
struct Unscalable {};

/// In lowest terms. Arithmetic throws Unscalable on overflow.
class Ratio {
 public:
  explicit Ratio(Wide numerator = 0, Wide denominator = 1);
  static Ratio power_of_two(int exponent);

  [[nodiscard]] Wide numerator() const { return numerator_; }
  [[nodiscard]] Wide denominator() const { return denominator_; }
  /// The value of `count` times this.
  [[nodiscard]] long double value(long double count = 1) const {
    return count * static_cast<long double>(numerator_) / static_cast<long double>(denominator_);
  }

  friend Ratio operator*(Ratio a, Ratio b);
  friend Ratio operator/(Ratio a, Ratio b) { return a * Ratio(b.denominator_, b.numerator_); }
  /// The largest unit of which both are multiples. It is 0 only if both are.
  friend Ratio common_unit(Ratio a, Ratio b);

 private:
  Wide numerator_;
  Wide denominator_;
};

/// The short decimal or simple fraction within `tolerance` of `value`, if there is one.
std::optional<Ratio> simple_ratio(double value, double tolerance);

}  // namespace utvpi::detail::flatzinc
