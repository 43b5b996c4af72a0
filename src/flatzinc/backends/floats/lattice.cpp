#include "flatzinc/backends/floats/lattice.hpp"

#include <bit>
#include <cmath>
#include <map>

namespace utvpi::detail::flatzinc {
namespace {

constexpr int kCoefficientBits = 60;

Ratio exact_ratio(double value, double tolerance) {
  const std::optional<Ratio> ratio = simple_ratio(value, tolerance);
  if (!ratio) throw Unscalable();
  return *ratio;
}

Ratio exact_ratio(double value) { return exact_ratio(value, kCompilerRounding * std::abs(value)); }

Ratio unit_of(const std::vector<Ratio>& values) {
  Ratio unit;
  for (const Ratio value : values) unit = common_unit(unit, value);
  return unit.numerator() == 0 ? Ratio(1) : unit;
}

/// The unit divides the value.
Integer count_of(Ratio value, Ratio unit, int bits = kCoefficientBits) {
  const Wide count = (value / unit).numerator();
  if (std::max(count, -count) > Wide{1} << bits) throw Unscalable();
  return static_cast<Integer>(count);
}

/// The least power of two in which `magnitude` has at most that many bits.
Ratio unit_for(long double magnitude, int bits) {
  if (!std::isfinite(magnitude)) throw Unscalable();
  return magnitude == 0 ? Ratio(1) : Ratio::power_of_two(std::ilogb(magnitude) + 1 - bits);
}

}  // namespace

long double Lattice::magnitude_of(const Scaled& x) const {
  const Integer most = magnitude(writer_.bounds(x.count));
  return most == kEndless ? HUGE_VALL : x.unit.value(static_cast<long double>(most));
}

ScaledList Lattice::exact_constants(std::span<const double> values) {
  std::vector<Ratio> ratios;
  ratios.reserve(values.size());
  for (const double value : values) ratios.push_back(exact_ratio(value));
  ScaledList list{{}, unit_of(ratios)};
  for (const Ratio ratio : ratios)
    list.counts.push_back(writer_.constant(count_of(ratio, list.unit, precision_.exact_bits)));
  return list;
}

ScaledList Lattice::constants(std::span<const double> values) try {
  return exact_constants(values);
} catch (const Unscalable&) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  ScaledList list{{}, unit_for(largest, precision_.constant_bits)};
  for (const double value : values) {
    const long double count = std::round(value / list.unit.value());
    list.counts.push_back(writer_.constant(static_cast<Wide>(count)));
    list.error = std::max(list.error, std::abs(value - list.unit.value(count)));
  }
  return list;
}

ScaledList Lattice::join(const std::vector<Scaled>& values, const ScaledList& constants) {
  if (values.empty()) return constants;
  std::vector<Scaled> all = values;
  for (const Value count : constants.counts) all.push_back({count, constants.unit, constants.error});
  std::vector<Ratio> units;
  for (const Scaled& each : all) {
    if (writer_.bounds(each.count) != Range{0, 0}) units.push_back(each.unit);
  }
  ScaledList list{{}, unit_of(units)};
  for (const Scaled& each : all) {
    const bool is_zero = writer_.bounds(each.count) == Range{0, 0};
    list.counts.push_back(writer_.sum({{is_zero ? 0 : count_of(each.unit, list.unit), each.count}}));
    list.error = std::max(list.error, each.error);
  }
  return list;
}

ScaledSum Lattice::exact_sum(const std::vector<ScaledTerm>& terms, double divisor, long double magnitude) {
  std::vector<Ratio> weights;
  weights.reserve(terms.size());
  const Ratio exact_divisor = exact_ratio(divisor);
  for (const auto& [coefficient, tolerance, value] : terms)
    weights.push_back(exact_ratio(coefficient, tolerance) * value.unit / exact_divisor);
  ScaledSum sum{{}, unit_of(weights)};
  bool is_open = false;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    sum.terms.emplace_back(count_of(weights[i], sum.unit), terms[i].value.count);
    is_open = is_open || std::isinf(magnitude_of(terms[i].value));
  }
  if (!is_open && magnitude > std::ldexp(sum.unit.value(), kCoefficientBits)) throw Unscalable();
  return sum;
}

ScaledSum Lattice::rounded_sum(const std::vector<ScaledTerm>& terms, double divisor, long double magnitude) {
  // However loose the bounds are, the largest weight keeps this many.
  constexpr int kLeastBits = 16;
  constexpr int kConstant = -1;
  std::map<int, long double> weights;  // by variable
  for (const auto& [coefficient, tolerance, value] : terms) {
    const long double weight = value.unit.value(coefficient) / divisor;
    if (value.count.is_variable()) {
      weights[value.count.number] += weight;
    } else {
      weights[kConstant] += weight * static_cast<long double>(writer_.bounds(value.count).min);
    }
  }
  long double heaviest = 0;
  for (const auto& [variable, weight] : weights)
    heaviest = std::max(heaviest, variable == kConstant ? 0 : std::abs(weight));
  long double range = std::ldexp(magnitude, kCoefficientBits - precision_.sum_bits);
  if (heaviest > 0) range = std::min(range, std::ldexp(heaviest, kCoefficientBits - kLeastBits));
  ScaledSum sum{
      {},
      unit_for(std::max({range, magnitude, heaviest, std::abs(weights[kConstant])}), kCoefficientBits),
      0,
      true};
  for (const auto& [variable, weight] : weights) {
    const Value value = variable == kConstant ? writer_.constant(1) : Value{Value::Kind::Variable, variable};
    const long double count = std::round(weight / sum.unit.value());
    const long double miss = std::abs(weight - sum.unit.value(count));
    sum.terms.emplace_back(static_cast<Integer>(count), value);
    if (miss > 0) sum.error += miss * magnitude_of({value});
  }
  if (!std::isfinite(sum.error)) throw Unscalable();
  return sum;
}

ScaledSum Lattice::combine(const std::vector<ScaledTerm>& terms, double divisor, long double magnitude) {
  ScaledSum sum;
  try {
    sum = exact_sum(terms, divisor, magnitude);
  } catch (const Unscalable&) {
    sum = rounded_sum(terms, divisor, magnitude);
  }
  for (const ScaledTerm& term : terms) sum.error += std::abs(term.coefficient / divisor) * term.value.error;
  return sum;
}

Scaled Lattice::product(const Scaled& x, const Scaled& y) {
  long double error = x.error * y.error;
  if (y.error > 0) error += magnitude_of(x) * y.error;
  if (x.error > 0) error += magnitude_of(y) * x.error;
  if (!std::isfinite(error)) throw Unscalable();
  return {writer_.product(x.count, y.count), x.unit * y.unit, error};
}

int Lattice::bits_of(const Scaled& x) const {
  return static_cast<int>(std::bit_width(static_cast<std::uint64_t>(magnitude(writer_.bounds(x.count)))));
}

bool Lattice::has_few_values(const Scaled& x) const {
  constexpr Wide kLongestTable = 100'000;
  const auto [first, last] = writer_.bounds(x.count);
  return x.error == 0 && Wide{last} - first < std::min(kLongestTable, cells_left_);
}

Scaled Lattice::tabulate(const Scaled& x, const std::function<double(double)>& function) {
  const auto [first, last] = writer_.bounds(x.count);
  cells_left_ -= last - first + 1;
  std::vector<double> values;
  for (Integer count = first; count <= last; ++count) {
    const double value = function(static_cast<double>(x.unit.value(static_cast<long double>(count))));
    values.push_back(std::isfinite(value) ? value : 0);  // a row rules out where it is undefined
  }
  const ScaledList table = constants(values);
  const Value index = writer_.sum({{1, x.count}, {1 - first, writer_.constant(1)}});
  return {writer_.element(index, writer_.array(table.counts)), table.unit, table.error};
}

std::optional<Scaled> Lattice::tabulate_sum(const std::vector<ScaledTerm>& terms, const FloatMap& map) {
  const ScaledTerm* varying = nullptr;
  double offset = 0;
  for (const ScaledTerm& term : terms) {
    const auto& [count, unit, error] = term.value;
    if (error > 0 || (count.is_variable() && varying != nullptr)) return std::nullopt;
    if (count.is_variable()) {
      varying = &term;
    } else {
      offset += term.coefficient *
                static_cast<double>(unit.value(static_cast<long double>(writer_.bounds(count).min)));
    }
  }
  if (varying == nullptr || !has_few_values(varying->value)) return std::nullopt;
  return tabulate(varying->value, [&](double x) { return map.apply(varying->coefficient * x + offset); });
}

Scaled Lattice::apply(const FloatMap& map, const Scaled& x) {
  if (has_few_values(x)) return tabulate(x, map.apply);
  if (!map.is_root) throw Unscalable();
  return square_root(x);
}

Scaled Lattice::quotient(const Scaled& x, const Scaled& y) {
  if (has_few_values(y)) return product(x, tabulate(y, [](double divisor) { return 1 / divisor; }));
  const int shift = std::min(kCoefficientBits, precision_.constant_bits + bits_of(y)) - bits_of(x);
  const Range divisors = writer_.bounds(y.count);
  const long double least_divisor =
      y.unit.value(static_cast<long double>(std::max({Integer{1}, divisors.min, -divisors.max})));
  if (shift < 0 || least_divisor <= 2 * y.error) throw Unscalable();
  const Ratio unit = x.unit / y.unit / Ratio::power_of_two(shift);
  const long double inherited =
      (x.error + magnitude_of(x) / least_divisor * y.error) / (least_divisor - y.error);
  const Value dividend = writer_.sum({{Integer{1} << shift, x.count}});
  return {writer_.quotient(dividend, y.count), unit, unit.value() + inherited};
}

// sqrt(n * p / q) = sqrt(n * p * q * 4^k) / (q * 2^k)
Scaled Lattice::square_root(const Scaled& x) {
  const Integer factor = count_of(Ratio(x.unit.numerator()) * Ratio(x.unit.denominator()), Ratio(1));
  const int free_bits = std::min(kCoefficientBits, 2 * precision_.constant_bits) - bits_of(x) -
                        static_cast<int>(std::bit_width(static_cast<std::uint64_t>(factor)));
  if (free_bits < 0) throw Unscalable();
  const int shift = free_bits / 2;
  const Ratio unit = Ratio(1, x.unit.denominator()) / Ratio::power_of_two(shift);
  const Value radicand = writer_.sum({{factor << (2 * shift), x.count}});
  return {writer_.square_root(radicand), unit, unit.value() + std::sqrt(x.error)};
}

}  // namespace utvpi::detail::flatzinc
