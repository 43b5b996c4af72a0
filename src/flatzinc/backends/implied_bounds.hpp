// Bound propagation on the model as read, in which a `var int` is unbounded and not limited to the search's
// range.
#pragma once

#include <optional>

#include "flatzinc/predicates/narrowing.hpp"
#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

/// Mainly tightens the variables that are unbounded or too wide for Gecode. With `cost`, the bounds hold for
/// the solutions that cost less. Throws InputError.
Bounds find_implied_bounds(const Model& model, std::optional<Number> cost = {});

}  // namespace utvpi::detail::flatzinc
