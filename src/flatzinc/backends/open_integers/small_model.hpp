// If linear constraints have an integer solution, they have a small one (von zur Gathen and Sieveking, "A
// bound on solutions of linear integer equalities and inequalities", 1978). So has any Boolean combination of
// them.
#pragma once

#include "flatzinc/backends/open_integers/cut_variables.hpp"

namespace utvpi::detail::flatzinc {

/// Whether the constraint is a Boolean combination of linear ones, once all but the cut variables are fixed.
bool is_linear_in(const CutVariables& cut, const Arguments& arguments);

/// Whether some solution lies in the ranges, if there is any. With `printed`, it asks the same of the
/// solutions that print a cut variable larger than that.
bool ranges_suffice(const CutVariables& cut, std::optional<Integer> printed = {});

}  // namespace utvpi::detail::flatzinc
