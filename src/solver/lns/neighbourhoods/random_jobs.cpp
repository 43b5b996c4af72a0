// Frees a few whole jobs.
#include "solver/lns/neighbourhood.hpp"

namespace utvpi::detail::solver {

std::vector<double> random_jobs(Selection<TaskCandidate>& selection) {
  const std::vector<double> drawn = draw_jobs(selection);
  return selection.distances([&](const TaskCandidate& task) { return drawn[task.job]; });
}

}  // namespace utvpi::detail::solver
