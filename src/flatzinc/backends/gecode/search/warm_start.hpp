// Imposes suggested values on a space.
#pragma once

#include <span>

#include "flatzinc/backends/gecode/search/tree_search.hpp"

namespace utvpi::detail::flatzinc {

/// A propagated clone of `root` with as many hints imposed as it can find. A group of hints that fails is
/// halved and tried again, so on a clash the earlier hint wins.
SpacePointer follow_hints(SearchSpace& root, const Model& model, const BranchingOrder& order,
                          std::span<const Hint> hints);

}  // namespace utvpi::detail::flatzinc
