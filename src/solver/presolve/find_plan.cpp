// Reads the schedule out of the problem, while its resources are as the model stated them.
#include "solver/presolve/presolve.hpp"
#include "solver/scheduling/finding/draft.hpp"

namespace utvpi::detail::solver {

void find_plan(Problem& problem, const Thresholds& thresholds) {
  if (problem.projection.empty() && thresholds.plan_work > 0)
    problem.plan = find_plan_in(problem, thresholds);
}

}  // namespace utvpi::detail::solver
