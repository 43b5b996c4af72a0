#include "flatzinc/backends/floats/fixed_point.hpp"

#include <bit>
#include <cmath>
#include <map>

namespace utvpi::detail::flatzinc {
namespace {

constexpr int kCoefficientBits = 60;
/// No unit serves both 1 and values beyond this, so a range that reaches them is cut at `kCutRange`.
constexpr long double kPoleRange = 0x1p40L;
constexpr long double kCutRange = 0x1p16L;

LongInterval as_long(FloatInterval range) { return {range.min, range.max}; }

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

long double FixedPointWriter::magnitude_of(const Scaled& x) const {
  const Integer most = magnitude(writer_.bounds(x.count));
  return most == kEndless ? HUGE_VALL : x.unit.value(static_cast<long double>(most));
}

ScaledList FixedPointWriter::exact_constants(std::span<const double> values) {
  std::vector<Ratio> ratios;
  ratios.reserve(values.size());
  for (const double value : values) ratios.push_back(exact_ratio(value));
  ScaledList list{{}, unit_of(ratios)};
  for (const Ratio ratio : ratios)
    list.counts.push_back(writer_.constant(count_of(ratio, list.unit, precision_.exact_bits)));
  return list;
}

ScaledList FixedPointWriter::constants(std::span<const double> values) try {
  return exact_constants(values);
} catch (const Unscalable&) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  ScaledList list{{}, unit_for(largest, precision_.value_bits)};
  for (const double value : values) {
    const long double count = std::round(value / list.unit.value());
    list.counts.push_back(writer_.constant(static_cast<Wide>(count)));
    list.error = std::max(list.error, std::abs(value - list.unit.value(count)));
  }
  return list;
}

ScaledList FixedPointWriter::exact_join(const std::vector<Scaled>& values) {
  const auto is_zero = [this](const Scaled& x) { return writer_.bounds(x.count) == Range{0, 0}; };
  std::vector<Ratio> units;
  for (const Scaled& x : values) {
    if (!is_zero(x)) units.push_back(x.unit);
  }
  ScaledList list{{}, unit_of(units)};
  // Nothing is written until all are known to fit.
  for (const Scaled& x : values) {
    const long double most = magnitude_of(x);
    if (std::isfinite(most) && most > std::ldexp(list.unit.value(), kCoefficientBits)) throw Unscalable();
  }
  for (const Scaled& x : values) {
    const Integer factor = is_zero(x) ? 0 : count_of(x.unit, list.unit);
    list.counts.push_back(writer_.sum({{factor, x.count}}));
    list.error = std::max(list.error, x.error);
  }
  return list;
}

ScaledList FixedPointWriter::join(const std::vector<Scaled>& values, const ScaledList& constants) {
  if (values.empty()) return constants;
  std::vector<Scaled> all = values;
  for (const Value count : constants.counts) all.push_back({count, constants.unit, constants.error});
  try {
    return exact_join(all);
  } catch (const Unscalable&) {
    long double largest = 0;
    for (const Scaled& x : all) largest = std::max(largest, magnitude_of(x));
    const Ratio unit = unit_for(largest, precision_.value_bits);
    for (Scaled& x : all) x = rescale(x, 1, unit);
    return exact_join(all);
  }
}

ScaledSum FixedPointWriter::exact_sum(const std::vector<ScaledTerm>& terms, double divisor,
                                      long double magnitude) {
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

void FixedPointWriter::add_rounded_term(ScaledSum& sum, long double weight, Value count) {
  const long double coefficient = std::round(weight / sum.unit.value());
  const long double miss = std::abs(weight - sum.unit.value(coefficient));
  const long double most = magnitude_of({count});
  const long double error = miss == 0 ? 0 : miss * most;
  // A long count leaves few bits for its weight, so it is better to round their product.
  if (bits_of({count}) > precision_.linear_bits && std::isfinite(most)) {
    const Ratio fitting = unit_for(std::abs(weight) * most, kCoefficientBits - 2);
    const Ratio unit = fitting.value() > sum.unit.value() ? fitting : sum.unit;
    if (error > 2 * unit.value()) {
      const Scaled product = rescale({count}, weight, unit);
      sum.terms.emplace_back(count_of(unit, sum.unit), product.count);
      sum.error += product.error;
      return;
    }
  }
  sum.terms.emplace_back(static_cast<Integer>(coefficient), count);
  sum.error += error;
}

ScaledSum FixedPointWriter::rounded_sum(const std::vector<ScaledTerm>& terms, double divisor,
                                        long double magnitude) {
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
  for (const auto& [variable, weight] : weights)
    add_rounded_term(sum, weight,
                     variable == kConstant ? writer_.constant(1) : Value{Value::Kind::Variable, variable});
  if (!std::isfinite(sum.error)) throw Unscalable();
  return sum;
}

ScaledSum FixedPointWriter::combine(const std::vector<ScaledTerm>& terms, double divisor,
                                    long double magnitude) {
  long double reach = 0;
  for (const ScaledTerm& term : terms)
    reach += std::abs(term.coefficient / divisor) * magnitude_of(term.value);
  magnitude = std::min(magnitude, reach);
  ScaledSum sum;
  try {
    sum = exact_sum(terms, divisor, magnitude);
  } catch (const Unscalable&) {
    sum = rounded_sum(terms, divisor, magnitude);
  }
  for (const ScaledTerm& term : terms) sum.error += std::abs(term.coefficient / divisor) * term.value.error;
  return sum;
}

Ratio FixedPointWriter::exact_unit(const std::vector<ScaledTerm>& terms, double divisor) {
  if (std::ranges::any_of(terms, [](const ScaledTerm& term) { return term.value.error > 0; }))
    throw Unscalable();
  return terms.empty() ? Ratio(0) : exact_sum(terms, divisor, 0).unit;
}

Scaled FixedPointWriter::rounded_variable(FloatInterval range) {
  const Ratio unit = unit_for(range.magnitude(), precision_.value_bits);
  return {writer_.open_variable(), unit, unit.value() / 2};
}

// The error is a whole unit, since the count may be either neighbour of a value that is halfway.
Scaled FixedPointWriter::rounded_in(Ratio unit, RoundedFunction function, const Scaled& x, const Scaled& y,
                                    Range counts) {
  if (std::isinf(magnitude_of(x)) || std::isinf(magnitude_of(y))) throw Unscalable();
  function.operands = {{{x.unit, x.error}, {y.unit, y.error}}};
  function.unit = unit.value();
  const Range image = function.counts(writer_.bounds(x.count), writer_.bounds(y.count));
  if (image.min == image.max && magnitude(counts) == kEndless)
    return {writer_.constant(image.min), unit, unit.value()};
  counts = {std::max(counts.min, image.min), std::min(counts.max, image.max)};
  if (counts.min > counts.max) counts = {0, 0};  // the constraint then fails
  const Value result = writer_.open_variable();
  writer_.restrict(result, counts.min, counts.max);
  writer_.post(functions_, {x.count, y.count, result, writer_.constant(std::ssize(functions_.functions))});
  functions_.functions.push_back(function);
  return {result, unit, unit.value()};
}

Scaled FixedPointWriter::rescale(const Scaled& x, long double factor, Ratio unit) {
  return rounded_in(unit, {.factor = factor}, x, {writer_.constant(1)}, {-kEndless, kEndless});
}

Scaled FixedPointWriter::rounded(RoundedFunction function, const Scaled& x, const Scaled& y,
                                 LongInterval range) {
  using enum RoundedFunction::Kind;
  function.operands = {{{x.unit, x.error}, {y.unit, y.error}}};
  range = range.widened(kRangeRounding * range.magnitude());
  range = range.within(function.values(writer_.bounds(x.count), writer_.bounds(y.count)));
  if (range.empty()) range = {0, 0};
  if (function.kind == Quotient || function.kind == Map) range = without_poles(range);
  const Ratio unit = unit_for(range.magnitude(), precision_.value_bits);
  const Range counts{static_cast<Integer>(std::floor(range.min / unit.value())),
                     static_cast<Integer>(std::ceil(range.max / unit.value()))};
  return rounded_in(unit, function, x, y, counts);
}

LongInterval FixedPointWriter::without_poles(LongInterval range) {
  const long double scale = std::max(1.0L, range.least_magnitude());
  if (range.magnitude() <= kPoleRange * scale) return range;
  has_cut_range_ = true;
  return range.within({-kCutRange * scale, kCutRange * scale});
}

Scaled FixedPointWriter::product(const Scaled& x, const Scaled& y, FloatInterval range) {
  const bool is_open = std::isinf(magnitude_of(x)) || std::isinf(magnitude_of(y));
  if (!is_open && bits_of(x) + bits_of(y) > kCoefficientBits) {
    using enum RoundedFunction::Kind;
    return rounded({&x == &y ? Square : Product}, x, y, as_long(range));
  }
  long double error = x.error * y.error;
  if (y.error > 0) error += magnitude_of(x) * y.error;
  if (x.error > 0) error += magnitude_of(y) * x.error;
  if (!std::isfinite(error)) throw Unscalable();
  return {writer_.product(x.count, y.count), x.unit * y.unit, error};
}

int FixedPointWriter::bits_of(const Scaled& x) const {
  return static_cast<int>(std::bit_width(static_cast<std::uint64_t>(magnitude(writer_.bounds(x.count)))));
}

bool FixedPointWriter::has_few_values(const Scaled& x) const {
  constexpr Wide kLongestTable = 100'000;
  const auto [first, last] = writer_.bounds(x.count);
  return x.error == 0 && Wide{last} - first < std::min(kLongestTable, cells_left_);
}

Scaled FixedPointWriter::tabulate(const Scaled& x, const std::function<double(double)>& function,
                                  FloatInterval range) {
  const auto [first, last] = writer_.bounds(x.count);
  cells_left_ -= last - first + 1;
  // No solution has an entry far outside the range, so such entries need not be told apart.
  const double limit = std::ceil(2 * range.magnitude() + 1);
  std::vector<double> values;
  for (Integer count = first; count <= last; ++count) {
    const double value = function(static_cast<double>(x.unit.value(static_cast<long double>(count))));
    values.push_back(std::isfinite(value) ? std::clamp(value, -limit, limit)
                                          : 0);  // a row rules out where it is undefined
  }
  const ScaledList table = constants(values);
  const Value index = writer_.sum({{1, x.count}, {1 - first, writer_.constant(1)}});
  return {writer_.element(index, writer_.array(table.counts)), table.unit, table.error};
}

std::optional<Scaled> FixedPointWriter::tabulate_sum(const std::vector<ScaledTerm>& terms,
                                                     const FloatMap& map, FloatInterval range) {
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
  return tabulate(
      varying->value, [&](double x) { return map.apply(varying->coefficient * x + offset); }, range);
}

Scaled FixedPointWriter::apply(const FloatMap& map, const Scaled& x, FloatInterval range) {
  if (has_few_values(x))
    return tabulate(
        x, [&](double value) { return map.apply(value); }, range);
  return rounded({RoundedFunction::Kind::Map, map}, x, {writer_.constant(1)}, as_long(range));
}

// A table of reciprocals may be exact, and the quotient then is too.
Scaled FixedPointWriter::quotient(const Scaled& x, const Scaled& y, FloatInterval range) {
  if (!has_few_values(y)) return rounded({RoundedFunction::Kind::Quotient}, x, y, as_long(range));
  const Scaled reciprocal = tabulate(
      y, [](double divisor) { return 1 / divisor; }, FloatInterval::all());
  return product(x, reciprocal, range);
}

}  // namespace utvpi::detail::flatzinc
