// Fixed-point arithmetic on the variables of a model: a float is a whole number, its count, of some unit.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "flatzinc/backends/floats/integer_writer.hpp"
#include "flatzinc/backends/floats/rounded_function.hpp"

namespace utvpi::detail::flatzinc {

/// Each solution of the floats has a scaled one in which the float is `count * unit`, give or take `error`.
/// The unit is positive.
struct Scaled {
  Value count;
  Ratio unit{1};
  long double error = 0;
};

/// The same, for several floats in one unit.
struct ScaledList {
  ValueList counts;
  Ratio unit{1};
  long double error = 0;
};

/// The same, for a weighted sum.
struct ScaledSum {
  WrittenSum terms;
  Ratio unit{1};
  long double error = 0;
  bool is_rounded = false;  // its weights have no short common unit
};

/// How many bits the largest value gets where there is no exact unit.
struct Precision {
  int value_bits;  // for a constant, a function or a free float
  int sum_bits;
  int exact_bits;        // constants that need more in their exact unit are rounded too
  int linear_bits = 30;  // in a sum, the product of a weight and a longer count may be rounded by itself
  /// Whether a row may have any error. Its Boolean is then free wherever the error leaves a doubt.
  bool relaxes_rows = false;
};

/// coefficient * value, where MiniZinc may have moved the coefficient by `tolerance`.
struct ScaledTerm {
  double coefficient;
  double tolerance;
  Scaled value;
};

/// How far, beside its size, a range that was computed in doubles may be too narrow.
inline constexpr long double kRangeRounding = 1e-12L;

/// Each method throws Unscalable. A `range` holds for the result in every solution, and the unit suits it.
class FixedPointWriter {
 public:
  FixedPointWriter(IntegerWriter& writer, RoundedFunctionRow& functions, Precision precision)
      : writer_(writer), functions_(functions), precision_(precision) {}

  ScaledList constants(std::span<const double> values);
  /// Both lists in one unit, one after the other.
  ScaledList join(const std::vector<Scaled>& values, const ScaledList& constants);
  /// The sum over the divisor. Where it must be rounded, the unit suits values up to `magnitude`.
  ScaledSum combine(const std::vector<ScaledTerm>& terms, double divisor, long double magnitude);
  /// The same, for a sum that needs no variable of its own.
  ScaledSum combine(const std::vector<ScaledTerm>& terms) { return combine(terms, 1, 0); }
  /// The unit in which that sum is exact, or 0 if it has no terms. Nothing is written.
  Ratio exact_unit(const std::vector<ScaledTerm>& terms, double divisor);
  /// A variable that nothing defines.
  Scaled rounded_variable(FloatInterval range);
  /// A square passes one object twice.
  Scaled product(const Scaled& x, const Scaled& y, FloatInterval range);
  Scaled quotient(const Scaled& x, const Scaled& y, FloatInterval range);
  Scaled apply(const FloatMap& map, const Scaled& x, FloatInterval range);
  /// A function of a sum, if only one of its terms varies, and that has few values.
  std::optional<Scaled> tabulate_sum(const std::vector<ScaledTerm>& terms, const FloatMap& map,
                                     FloatInterval range);

  /// Infinite for an open integer.
  [[nodiscard]] long double magnitude_of(const Scaled& x) const;
  /// Whether values near a pole were left out, so that solutions may be lost.
  [[nodiscard]] bool has_cut_range() const { return has_cut_range_; }

 private:
  [[nodiscard]] int bits_of(const Scaled& x) const;
  [[nodiscard]] bool has_few_values(const Scaled& x) const;
  Scaled tabulate(const Scaled& x, const std::function<double(double)>& function, FloatInterval range);
  Scaled rounded(RoundedFunction function, const Scaled& x, const Scaled& y, LongInterval range);
  Scaled rounded_in(Ratio unit, RoundedFunction function, const Scaled& x, const Scaled& y, Range counts);
  Scaled rescale(const Scaled& x, long double factor, Ratio unit);
  LongInterval without_poles(LongInterval range);
  ScaledList exact_constants(std::span<const double> values);
  ScaledList exact_join(const std::vector<Scaled>& values);
  ScaledSum exact_sum(const std::vector<ScaledTerm>& terms, double divisor, long double magnitude);
  ScaledSum rounded_sum(const std::vector<ScaledTerm>& terms, double divisor, long double magnitude);
  void add_rounded_term(ScaledSum& sum, long double weight, Value count);

  IntegerWriter& writer_;
  RoundedFunctionRow& functions_;
  Precision precision_;
  Wide cells_left_ = 5'000'000;  // for all tables
  bool has_cut_range_ = false;
};

}  // namespace utvpi::detail::flatzinc
