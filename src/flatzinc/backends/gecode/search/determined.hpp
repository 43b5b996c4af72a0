// Finds the introduced variables that need no branching, and computes their values in a solution.
#pragma once

#include <vector>

#include "flatzinc/defines_var.hpp"
#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

/// Those of `candidates` that Gecode's propagation is sure to assign once all other variables are assigned.
/// `is_defined_var` is no proof of that: definitions can be partial, or circular. Constraints marked in
/// `skipped`, which may be empty, do not count.
std::vector<Definition> find_determined(const Model& model, std::vector<bool> candidates,
                                        const std::vector<bool>& skipped);

/// Evaluates the definitions in order. A control Boolean gets the truth of its relation.
void derive_values(const Model& model, std::span<const Definition> definitions, Solution& solution);

}  // namespace utvpi::detail::flatzinc
