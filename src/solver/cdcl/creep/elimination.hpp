// Two ways to eliminate variables from integer rows, after Pugh, "The Omega test" (1991). Both stop when the
// derivation has no work left.
#pragma once

#include <functional>
#include <optional>
#include <span>

#include "solver/cdcl/creep/derivation.hpp"

namespace utvpi::detail::solver {

/// Hears of each new row, and returns whether to go on.
using RowVisitor = std::function<bool(RowId)>;

/// Fourier-Motzkin elimination of the variables that `eliminates` accepts.
void eliminate_variables(Derivation& derivation, std::span<const RowId> rows,
                         const std::function<bool(std::uint32_t)>& eliminates, const RowVisitor& visit);

/// Solves the equations among the rows over the integers. If they have no solution, `visit` gets a row
/// 0 <= -1. Otherwise this returns the row `bound`, rounded to the lattice of their solutions: with
/// 5x = 3y + 1, the bound x <= 10 gives 2x - y <= 3, and so x <= 8. Nothing if there is no equation.
std::optional<RowId> round_to_lattice(Derivation& derivation, std::span<const RowId> rows, RowId bound,
                                      const RowVisitor& visit);

}  // namespace utvpi::detail::solver
