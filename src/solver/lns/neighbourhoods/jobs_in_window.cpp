// Frees the tasks that a few jobs have within a window of time.
#include "solver/lns/neighbourhood.hpp"

namespace utvpi::detail::solver {

std::vector<double> jobs_in_window(Selection<TaskCandidate>& selection) {
  const double width = std::sqrt(selection.size);  // the same share of the jobs and of the time
  const double centre = selection.any_centre(width);
  const std::vector<double> drawn = draw_jobs(selection);
  return selection.distances([&](const TaskCandidate& task) {
    const double away = std::abs(task.time - centre);
    return drawn[task.job] + (away > width / 2 ? 1 + away : 0);
  });
}

}  // namespace utvpi::detail::solver
