// Ends a runaway by adding up its rows so that the moving variables cancel. A sum with none of them left may
// be a conflict. One with a single one left gives the bound that the laps converge to.
#pragma once

#include "solver/cdcl/creep/runaway.hpp"

namespace utvpi::detail::solver {

class Audit;

/// Sets the bounds that it finds, and returns false on a conflict. Its work is in proportion to the events of
/// the runaway. The audit may be null. So may `point`, which gets bounds that fix the variables to a solution
/// of the rows, if one is found.
bool combine_rows(State& state, const Runaway& runaway, const Audit* audit, Literals* point = nullptr);

}  // namespace utvpi::detail::solver
