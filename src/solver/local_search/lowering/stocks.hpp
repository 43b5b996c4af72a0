// Finds resources that are written as one sum for each task: what has been taken by its start, less what has
// been given, is at most so much. Such sums are quadratic in size, and each move of a time would reach them
// all.
#pragma once

#include "solver/local_search/lowering/roles.hpp"

namespace utvpi::detail::solver::local {

/// Replaces those of the requirements by cumulative resources.
void find_stocks(Formulation& formulation, const std::vector<std::uint8_t>& roles);

}  // namespace utvpi::detail::solver::local
