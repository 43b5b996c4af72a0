// A shared lag is fixed at its easiest value if all constraints prefer the same direction and the objective
// does not depend on it. Any other is left to the search, which gets a copy of the constraints to fix it in.
#include <algorithm>

#include "solver/presolve/presolve.hpp"
#include "solver/presolve/shared_lag.hpp"
#include "solver/structure/task_ends.hpp"

namespace utvpi::detail::solver {
namespace {

bool fix_if_free(Problem& problem, Node lag) {
  const Copies copies(problem);
  const std::vector<bool> pinned = problem.pinned_from_outside();
  Wide easiest = problem.upper(lag);
  for (Node node = 0; node < problem.node_count(); ++node) {
    const View copy = copies.original(node);
    if (copy.node != lag) continue;
    if (pinned[variable_of(node)]) return false;
    easiest = std::min(easiest, problem.upper(node) - copy.offset);
  }
  if (uses_that_ease(problem, lag) == 0) return false;
  confine(problem, lag, {as_bound(easiest), as_bound(easiest)});
  problem.has_fixed_lags = true;
  return true;
}

}  // namespace

void fix_shared_lags(Problem& problem, const Parameters& parameters) {
  // Each round reads the whole problem.
  constexpr std::size_t kLeastRounds = 4;
  constexpr std::size_t kMostPartsRead = 500'000;
  const std::size_t parts =
      problem.variable_count() + problem.clauses.size() + problem.edges.size() + problem.constraints.size();
  for (std::size_t round = 0; round < kLeastRounds + kMostPartsRead / parts; ++round) {
    if (problem.infeasible || problem.constraints.empty() || !problem.projection.empty()) return;
    const std::optional<Node> found = most_shared_variable(problem, parameters.shared_lag_uses);
    if (!found || !(fix_if_free(problem, *found) || fix_if_free(problem, opposite(*found)))) return;
  }
}

void find_shared_lag(Problem& problem, const Parameters& parameters) {
  if (problem.constraints.empty() || !problem.projection.empty()) return;
  const bool bisects =
      problem.objective && uses_that_ease(problem, *problem.objective) >= parameters.shared_lag_uses;
  if (!bisects) problem.ranged_lag = most_shared_variable(problem, parameters.shared_lag_uses);
  if (bisects || problem.ranged_lag)
    problem.with_variable_lag = std::make_unique<Problem>(problem.constraints_only());
}

}  // namespace utvpi::detail::solver
