// A *parameter*, such as a common gap or a cycle time, sits in many precedences, which are edges once it is
// fixed.
#pragma once

#include <optional>

#include "solver/cdcl/problem.hpp"

namespace utvpi::detail::solver {

/// The variable that is in most precedences and durations, if it is in at least `least_uses`, and in twice as
/// many as any that it shares one with.
std::optional<Node> most_shared_variable(const Problem& problem, std::size_t least_uses);

/// How many precedences and durations the node is in, or 0 if a greater value can break a constraint.
std::size_t uses_that_ease(const Problem& problem, Node node);

/// Keeps the parameter within the range, and gives each precedence and duration the value in it that is
/// easiest for that one. So the problem is relaxed, unless the range is a single value.
void confine(Problem& problem, Node lag, Interval range);

}  // namespace utvpi::detail::solver
