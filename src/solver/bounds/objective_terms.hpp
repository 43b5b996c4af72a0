// The objective as a sum.
#pragma once

#include "solver/cdcl/problem.hpp"

namespace utvpi::detail::solver {

/// objective >= constant + sum. The coefficients are positive, and the variables distinct.
struct ObjectiveTerms {
  std::vector<Summand> sum;
  Wide constant = 0;
};

/// Expands the objective by the equations that define it and its terms. With none, the sum is the objective.
ObjectiveTerms find_objective_terms(const Problem& problem);

}  // namespace utvpi::detail::solver
