// The linear inequalities that a problem implies, and their exact combinations.
#pragma once

#include <span>
#include <vector>

#include "solver/cdcl/problem.hpp"

namespace utvpi::detail::solver {

/// None has a guard, and their numbers are small enough for a double to hold.
struct RowPool {
  std::vector<LinearRow> rows;
  std::size_t stated =
      0;  // the first few say what the problem does, and the rest stand for clauses and guards
};

RowPool collect_rows(const Problem& problem, const Box& root);

/// The sum of rows, with integer multipliers that are nearly in proportion to the positive `weights`. It
/// holds whatever those are. Terms too small to matter are bounded by `root` and left out.
LinearRow combine_rows(std::span<const LinearRow* const> rows, std::span<const double> weights,
                       const Box& root);

}  // namespace utvpi::detail::solver
