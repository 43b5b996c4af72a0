// The bounds in declarations that can be taken for release dates, deadlines and other limits.
#pragma once

#include "flatzinc/explanation/outline.hpp"

namespace utvpi::detail::flatzinc {

struct DeclaredBounds {
  explicit DeclaredBounds(const Outline& outline);

  /// Each is one bound on the variables of one declaration. Lower bounds come last.
  std::vector<Pieces> groups;
  /// Well beyond the numbers of the model.
  Integer reach = 1;
};

}  // namespace utvpi::detail::flatzinc
