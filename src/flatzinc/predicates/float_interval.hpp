// A closed interval of floats.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <limits>

namespace utvpi::detail::flatzinc {

/// Empty as it starts.
template <class Real>
struct RealInterval {
  static constexpr Real kEnd = std::numeric_limits<Real>::infinity();

  Real min = kEnd;
  Real max = -kEnd;

  static constexpr RealInterval all() { return {-kEnd, kEnd}; }
  /// From the least to the greatest.
  static RealInterval around(std::initializer_list<Real> values) {
    return {std::min(values), std::max(values)};
  }

  [[nodiscard]] bool empty() const { return min > max; }
  [[nodiscard]] bool holds(Real value) const { return min <= value && value <= max; }
  [[nodiscard]] Real magnitude() const { return std::max(-min, max); }
  [[nodiscard]] Real least_magnitude() const { return std::max({Real{0}, min, -max}); }

  [[nodiscard]] RealInterval within(RealInterval other) const {
    return {std::max(min, other.min), std::min(max, other.max)};
  }
  [[nodiscard]] RealInterval joined(RealInterval other) const {
    if (empty() || other.empty()) return empty() ? other : *this;
    return {std::min(min, other.min), std::max(max, other.max)};
  }
  [[nodiscard]] RealInterval widened(Real margin) const { return {min - margin, max + margin}; }
};

using FloatInterval = RealInterval<double>;

}  // namespace utvpi::detail::flatzinc
