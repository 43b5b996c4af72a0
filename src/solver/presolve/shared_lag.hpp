// A *shared lag* is a variable, such as a common gap or a cycle time, that is in many precedences
// x + lag <= y. Those become edges once it is fixed.
#pragma once

#include "solver/cdcl/problem.hpp"

namespace utvpi::detail::solver {

/// Restricts the lag to the range, and replaces it in each precedence and duration by the value that is
/// easiest there. That relaxes the problem, unless the range is a single value.
void confine(Problem& problem, Node lag, Interval range);

}  // namespace utvpi::detail::solver
