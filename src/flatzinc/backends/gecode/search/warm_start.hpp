// Imposes suggested values on a space.
#pragma once

#include <span>

#include "flatzinc/backends/gecode/search/tree_search.hpp"

namespace utvpi::detail::flatzinc {

/// A stable clone of `root` with the hints imposed, but for those that propagation refutes. Earlier hints
/// win.
SpacePointer follow_hints(SearchSpace& root, const Model& model, const Plan& plan,
                          std::span<const Hint> hints);

}  // namespace utvpi::detail::flatzinc
