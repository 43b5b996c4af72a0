// The bounds that follow from a model's constraints and declared domains, with no limit on integers.
#pragma once

#include "flatzinc/predicates/narrowing.hpp"

namespace utvpi::detail::flatzinc {

/// It spends its effort on the variables that are unbounded or too wide for Gecode. Throws InputError.
Bounds find_true_bounds(const Model& model);

}  // namespace utvpi::detail::flatzinc
