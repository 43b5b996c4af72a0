// A float as a whole number of some unit, and arithmetic on such floats.
#pragma once

#include <span>
#include <vector>

#include "flatzinc/backends/floats/integer_writer.hpp"
#include "flatzinc/backends/floats/ratio.hpp"
#include "flatzinc/predicates/float_forms.hpp"

namespace utvpi::detail::flatzinc {

/// The float is `count * unit`, give or take `error`. The unit is positive.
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
  int constant_bits;
  int sum_bits;
  int exact_bits;  // constants that need more in their exact unit are rounded too
};

/// coefficient * value, where MiniZinc may have moved the coefficient by `tolerance`.
struct ScaledTerm {
  double coefficient;
  double tolerance;
  Scaled value;
};

/// Each throws Unscalable.
class Lattice {
 public:
  Lattice(IntegerWriter& writer, Precision precision) : writer_(writer), precision_(precision) {}

  ScaledList constants(std::span<const double> values);
  /// Both lists in one unit, one after the other.
  ScaledList join(const std::vector<Scaled>& values, const ScaledList& constants);
  /// The sum over the divisor. Where it must be rounded, the unit suits values up to `magnitude`.
  ScaledSum combine(const std::vector<ScaledTerm>& terms, double divisor, long double magnitude);
  /// The same, for a sum that needs no variable of its own.
  ScaledSum combine(const std::vector<ScaledTerm>& terms) { return combine(terms, 1, 0); }
  Scaled product(const Scaled& x, const Scaled& y);
  Scaled quotient(const Scaled& x, const Scaled& y);
  Scaled apply(const FloatMap& map, const Scaled& x);
  /// A function of a sum, if only one of its terms varies, and that has few values.
  std::optional<Scaled> tabulate_sum(const std::vector<ScaledTerm>& terms, const FloatMap& map);

 private:
  [[nodiscard]] bool has_few_values(const Scaled& x) const;
  Scaled tabulate(const Scaled& x, const std::function<double(double)>& function);
  Scaled square_root(const Scaled& x);
  [[nodiscard]] long double magnitude_of(const Scaled& x) const;
  [[nodiscard]] int bits_of(const Scaled& x) const;
  ScaledList exact_constants(std::span<const double> values);
  ScaledSum exact_sum(const std::vector<ScaledTerm>& terms, double divisor, long double magnitude);
  ScaledSum rounded_sum(const std::vector<ScaledTerm>& terms, double divisor, long double magnitude);

  IntegerWriter& writer_;
  Precision precision_;
  Wide cells_left_ = 5'000'000;  // for all tables
};

}  // namespace utvpi::detail::flatzinc
