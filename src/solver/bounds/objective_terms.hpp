// The objective as a sum.
#pragma once

#include "solver/cdcl/problem.hpp"

namespace utvpi::detail::solver {

/// The objective is at least `constant` plus the sum. The coefficients are positive, and the variables
/// distinct.
struct ObjectiveTerms {
  std::vector<Summand> sum;
  Wide constant = 0;
};

/// Writes out the equations that define the objective and its terms. With none, the sum is the objective
/// itself.
ObjectiveTerms find_objective_terms(const Problem& problem);

}  // namespace utvpi::detail::solver
