// The bounds that follow from a model's constraints and declared domains, with no limit on integers.
#pragma once

#include <optional>

#include "flatzinc/predicates/narrowing.hpp"
#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

/// It spends its effort on the variables that are unbounded or too wide for Gecode. With `cost`, they hold
/// for the solutions that cost less. Throws InputError.
Bounds find_true_bounds(const Model& model, std::optional<Number> cost = {});

}  // namespace utvpi::detail::flatzinc
