// Finds the introduced variables that a search need not know of.
#pragma once

#include <vector>

#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

/// A variable whose value follows from a constraint, once the others in it have theirs.
struct Derivation {
  int variable;
  const Constraint* constraint;
};

/// Those of `candidates` that Gecode's propagation is sure to assign once all other variables are assigned.
/// `is_defined_var` is no proof of that: definitions can be partial, or circular. Constraints marked in
/// `skipped`, which may be empty, do not count.
std::vector<Derivation> find_determined(const Model& model, std::vector<bool> candidates,
                                        const std::vector<bool>& skipped);

/// In their order. A control Boolean gets the truth of its relation.
void derive_values(const Model& model, std::span<const Derivation> derivations, Solution& solution);

}  // namespace utvpi::detail::flatzinc
