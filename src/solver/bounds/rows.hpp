// The linear inequalities that a problem implies, and their exact combinations.
#pragma once

#include <span>
#include <vector>

#include "solver/cdcl/problem.hpp"

namespace utvpi::detail::solver {

/// No row has a guard, and all numbers are small enough for a double to hold.
struct RowPool {
  std::vector<LinearRow> rows;
  std::size_t stated = 0;  // these come first; the rest linearise values, clauses and guarded rows
};

RowPool collect_rows(const Problem& problem, const Box& root);

/// Adds up the rows with integer multipliers nearly proportional to the positive `weights`, so the result is
/// valid for any weights. Negligible terms are replaced by their bounds in `root`.
LinearRow combine_rows(std::span<const LinearRow* const> rows, std::span<const double> weights,
                       const Box& root);

}  // namespace utvpi::detail::solver
