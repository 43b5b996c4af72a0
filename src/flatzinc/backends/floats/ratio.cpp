#include "flatzinc/backends/floats/ratio.hpp"

#include <cmath>
#include <utility>

namespace utvpi::detail::flatzinc {
namespace {

Wide greatest_divisor(Wide a, Wide b) {
  while (b != 0) a = std::exchange(b, a % b);
  return a < 0 ? -a : a;
}

Wide checked_product(Wide a, Wide b) {
  constexpr long double kLargest = 0x1p125L;
  if (std::abs(static_cast<long double>(a) * static_cast<long double>(b)) > kLargest) throw Unscalable();
  return a * b;
}

std::optional<Ratio> short_decimal(long double value, long double tolerance) {
  constexpr long double kMostDigits = 1e12L;
  constexpr Wide kMostPlaces = 1'000'000'000'000'000'000;
  for (Wide scale = 1; scale <= kMostPlaces; scale *= 10) {
    const long double scaled = value * static_cast<long double>(scale);
    if (scale > 1 && std::abs(scaled) > kMostDigits) break;
    if (std::abs(scaled - std::round(scaled)) <= tolerance * static_cast<long double>(scale))
      return Ratio(static_cast<Wide>(std::round(scaled)), scale);
  }
  return std::nullopt;
}

// Every number has a convergent p/q within about 1/q^2, so only a small one says something.
std::optional<Ratio> small_convergent(long double value, long double tolerance) {
  constexpr long double kLargestProduct = 1e11L;
  long double p = 1;
  long double q = 0;
  long double last_p = 0;
  long double last_q = 1;
  for (long double rest = std::abs(value); std::isfinite(rest);) {
    const long double whole = std::floor(rest);
    last_p = std::exchange(p, whole * p + last_p);
    last_q = std::exchange(q, whole * q + last_q);
    if (p * q > kLargestProduct) break;
    if (std::abs(p / q - std::abs(value)) <= tolerance)
      return Ratio(static_cast<Wide>(std::copysign(p, value)), static_cast<Wide>(q));
    rest = 1 / (rest - whole);
  }
  return std::nullopt;
}

}  // namespace

Ratio::Ratio(Wide numerator, Wide denominator) {
  const Wide divisor = greatest_divisor(numerator, denominator) * (denominator < 0 ? -1 : 1);
  numerator_ = numerator / divisor;
  denominator_ = denominator / divisor;
}

Ratio Ratio::power_of_two(int exponent) {
  constexpr int kLargestExponent = 120;
  if (std::abs(exponent) > kLargestExponent) throw Unscalable();
  return exponent < 0 ? Ratio(1, Wide{1} << -exponent) : Ratio(Wide{1} << exponent);
}

Ratio operator*(Ratio a, Ratio b) {
  const Ratio left(a.numerator_, b.denominator_);
  const Ratio right(b.numerator_, a.denominator_);
  return Ratio(checked_product(left.numerator_, right.numerator_),
               checked_product(left.denominator_, right.denominator_));
}

Ratio common_unit(Ratio a, Ratio b) {
  const Wide shared = greatest_divisor(a.denominator_, b.denominator_);
  return Ratio(greatest_divisor(a.numerator_, b.numerator_),
               checked_product(a.denominator_ / shared, b.denominator_));
}

std::optional<Ratio> simple_ratio(double value, double tolerance) {
  if (!(std::abs(value) < 0x1p62)) return std::nullopt;
  const std::optional<Ratio> decimal = short_decimal(value, tolerance);
  return decimal ? decimal : small_convergent(value, tolerance);
}

}  // namespace utvpi::detail::flatzinc
