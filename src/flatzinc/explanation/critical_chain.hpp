// What holds the objective back in one solution.
#pragma once

#include "flatzinc/explanation/wording.hpp"
#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

/// Gives the explanation its chain and its bottleneck, if the solution looks like a schedule. It solves
/// `solved`, which is the outline's model with its width settled.
void add_critical_chain(const Model& solved, const Solution& solution, const Outline& outline,
                        const Wording& wording, Explanation& explanation);

}  // namespace utvpi::detail::flatzinc
