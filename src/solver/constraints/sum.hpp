// Linear inequalities.
#pragma once

#include <vector>

#include "solver/core/problem.hpp"

namespace utvpi::detail::solver {

struct Summand {
  Weight coefficient;
  Node node;
};

/// guard -> sum <= d, as a clause, an edge or a constraint. Coefficients may have any sign, and variables may
/// repeat. Throws TooLarge if the sum can pass 125 bits.
void add_at_most(Problem& problem, Literal guard, std::vector<Summand> sum, Wide d);

}  // namespace utvpi::detail::solver
