// The critical chain of a solution: the tight constraints that keep its objective from improving.
#pragma once

#include "flatzinc/explanation/wording.hpp"
#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

/// Adds the chain and the bottleneck, if the solution looks like a schedule. `solved` is the outline's model
/// after `presolve_wide_variables`, and `solution` belongs to it.
void add_critical_chain(const Model& solved, const Solution& solution, const Outline& outline,
                        const Wording& wording, Explanation& explanation);

}  // namespace utvpi::detail::flatzinc
