// Frees the tasks in a window of time.
#include "solver/lns/neighbourhood.hpp"

namespace utvpi::detail::solver {

std::vector<double> time_window(Selection<TaskCandidate>& selection) {
  const double centre = selection.any_centre(selection.size);
  return selection.distances([&](const TaskCandidate& task) { return std::abs(task.time - centre); });
}

}  // namespace utvpi::detail::solver
