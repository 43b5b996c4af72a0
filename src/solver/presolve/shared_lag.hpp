// A *shared lag* is a variable, such as a common gap or a cycle time, that is in many precedences
// x + lag <= y. Those become edges once it is fixed.
#pragma once

#include <optional>

#include "solver/cdcl/problem.hpp"

namespace utvpi::detail::solver {

/// The variable that is the lag of most precedences and durations, if those number at least `least_uses`,
/// and at least twice as many as for any other variable of the same precedences.
std::optional<Node> most_shared_variable(const Problem& problem, std::size_t least_uses);

/// How many precedences and durations the node is in, or 0 if a greater value can break a constraint.
std::size_t uses_that_ease(const Problem& problem, Node node);

/// Restricts the lag to the range, and replaces it in each precedence and duration by the value that is
/// easiest there. That relaxes the problem, unless the range is a single value.
void confine(Problem& problem, Node lag, Interval range);

}  // namespace utvpi::detail::solver
