// Finds the introduced variables that a search need not know of.
#pragma once

#include <vector>

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

/// Those of `candidates` that Gecode's propagation is sure to assign once all other variables are assigned.
/// `is_defined_var` is no proof of that: definitions can be partial, or circular. Constraints marked in
/// `skipped`, which may be empty, do not count.
std::vector<bool> find_determined(const Model& model, std::vector<bool> candidates,
                                  const std::vector<bool>& skipped);

}  // namespace utvpi::detail::flatzinc
