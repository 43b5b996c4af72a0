// Reads the schedule out of the problem, while its resources are as the model stated them.
#include "solver/presolve/presolve.hpp"
#include "solver/structure/detection/draft.hpp"

namespace utvpi::detail::solver {

void find_structure(Problem& problem, const Parameters& parameters) {
  if (problem.projection.empty()) problem.instance = find_plan_in(problem, parameters);
}

}  // namespace utvpi::detail::solver
