// The small-model property: if linear constraints have an integer solution, they have one within a radius
// that depends only on their coefficients (von zur Gathen and Sieveking, "A Bound on Solutions of Linear
// Integer Equalities and Inequalities", 1978). The same holds for any Boolean combination of them.
#pragma once

#include "flatzinc/backends/open_integers/truncated_variables.hpp"

namespace utvpi::detail::flatzinc {

/// Whether the constraint is a Boolean combination of linear ones, once all variables but the truncated ones
/// are fixed.
bool is_linear_in(const TruncatedVariables& truncated, const Arguments& arguments);

/// Whether the search's ranges are sure to hold a solution if the model has one. With `printed`, the same
/// must hold for solutions in which a printed truncated variable has a larger magnitude than that.
bool ranges_suffice(const TruncatedVariables& truncated, std::optional<Integer> printed = {});

}  // namespace utvpi::detail::flatzinc
