// The declared bounds that act as release dates, deadlines or other limits, and so may be part of a conflict.
#pragma once

#include "flatzinc/explanation/outline.hpp"

namespace utvpi::detail::flatzinc {

struct DeclaredBounds {
  explicit DeclaredBounds(const Outline& outline);

  /// Each group is one bound that the variables of one declaration share. Lower bounds come last.
  std::vector<Pieces> groups;
  /// How far a bound is moved to stand for no bound: several times the model's largest number.
  Integer reach = 1;
};

}  // namespace utvpi::detail::flatzinc
