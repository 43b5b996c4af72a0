// Carries bounds from integers through linear constraints on floats, and back.
#pragma once

#include <optional>
#include <vector>

#include "flatzinc/predicates/float_forms.hpp"
#include "flatzinc/predicates/narrowing.hpp"
#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

class FloatBounds {
 public:
  /// With `cost`, they hold for the solutions that cost less.
  FloatBounds(const Model& model, std::optional<Number> cost);

  /// One sweep each way. It rounds outwards, and never finds that there is no solution.
  void narrow(Bounds& integers);

 private:
  void exchange(Bounds& integers);

  std::vector<FloatInterval> intervals_;  // by variable
  std::vector<FloatRow> rows_;
  std::vector<std::pair<int, int>> conversions_;  // an integer and its float
};

}  // namespace utvpi::detail::flatzinc
