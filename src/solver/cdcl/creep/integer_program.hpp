// Rounding alone can move bounds for 10^9 laps, where the rows leave a long, thin polytope with few integer
// points. In a few dimensions the next such point can be found exactly, by branching across the polytope and
// not along it. See Lenstra, "Integer Programming with a Fixed Number of Variables" (1983).
#pragma once

#include <span>

#include "solver/cdcl/creep/derivation.hpp"

namespace utvpi::detail::solver {

struct IntegerMaximum {
  Weight bound;               // no integer point exceeds it; below -kValueLimit if there is none
  std::vector<Weight> point;  // the best that was found, by the place of each variable; or empty
};

/// Maximises a node over the integer points of the rows, until the derivation has no work left. `variables`
/// are all those in the rows, in rising order. There are at most 16 of those and 64 rows, which bound them
/// all.
IntegerMaximum maximise(Node node, Derivation& derivation, std::span<const RowId> rows,
                        std::span<const std::uint32_t> variables);

}  // namespace utvpi::detail::solver
