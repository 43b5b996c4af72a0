// Frees a few whole jobs that run at about the same time, so that they can change places.
#include "solver/lns/neighbourhood.hpp"

namespace utvpi::detail::solver {

std::vector<double> nearby_jobs(Selection<TaskCandidate>& selection) {
  constexpr double kSpread = 3;  // about one job in so many is freed there
  const double width = std::min(1.0, kSpread * selection.size);
  const double centre = selection.any_centre(width);
  const std::vector<double> drawn = draw_jobs(selection);
  std::vector<double> total_time(drawn.size());  // by job
  std::vector<double> tasks(drawn.size());
  for (const TaskCandidate& task : selection.candidates) {
    total_time[task.job] += task.time;
    ++tasks[task.job];
  }
  return selection.distances([&](const TaskCandidate& task) {
    return std::abs(total_time[task.job] / tasks[task.job] - centre) + width * drawn[task.job];
  });
}

}  // namespace utvpi::detail::solver
