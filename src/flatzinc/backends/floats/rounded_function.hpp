// A product, quotient or elementary function on fixed-point numbers, as a constraint on their counts:
//     z = round(f(x * x_unit, y * y_unit) / z_unit)
// It is a table that is too long to list, so its entries are computed on demand. Where an operand has an
// error, z may be the entry for any value within that. So the constraint is a relaxation: it holds for the
// counts of every solution of the floats.
#pragma once

#include <array>
#include <vector>

#include "flatzinc/backends/floats/creep_watch.hpp"
#include "flatzinc/backends/floats/ratio.hpp"
#include "flatzinc/predicates/float_interval.hpp"
#include "flatzinc/predicates/predicate.hpp"

namespace utvpi::detail::flatzinc {

using LongInterval = RealInterval<long double>;

struct RoundedFunction {
  enum class Kind : std::uint8_t { Product, Square, Quotient, Map };

  /// It stands for `count * unit`, give or take `error`.
  struct Operand {
    Ratio unit{1};
    long double error = 0;
  };

  Kind kind = Kind::Product;
  FloatMap map = {};
  long double factor = 1;  // on the result
  std::array<Operand, 2> operands = {};
  long double unit = 1;  // of the result

  /// Encloses its values on those counts. Empty if it is undefined on all of them.
  [[nodiscard]] LongInterval values(Range x, Range y) const;
  /// The same, as counts of the unit.
  [[nodiscard]] Range counts(Range x, Range y) const;
};

/// The row of those constraints, for one model. Its arguments are x, y, z and an index into `functions`.
struct RoundedFunctionRow : Predicate {
  RoundedFunctionRow();

  std::vector<RoundedFunction> functions;
  /// Unless it is null, the learning search gives up if bounds creep.
  WatchedSearch* search = nullptr;
};

}  // namespace utvpi::detail::flatzinc
