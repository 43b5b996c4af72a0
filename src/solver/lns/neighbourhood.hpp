// A neighbourhood says which part of a solution an LNS round frees: it gives each candidate a distance, and
// the nearest are freed. Each has a file in neighbourhoods/, and a line in a list below.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <random>
#include <vector>

namespace utvpi::detail::solver {

/// A decision variable, with its place in its array from 0 to 1.
struct VariableCandidate {
  std::uint32_t variable;
  double row;
  double column;
  double value;  // in the current solution
};

struct TaskCandidate {
  std::uint32_t job;  // below the number of candidates
  double time;        // its rank by time in the current solution, from 0 to 1
};

template <class Candidate>
struct Selection {
  const std::vector<Candidate>& candidates;
  double size;  // the share of them that will be freed
  std::mt19937_64& random;

  const Candidate& any_candidate() { return candidates[random() % candidates.size()]; }
  double any_fraction() { return std::uniform_real_distribution<double>()(random); }
  /// A random centre for a window of that width within 0..1. Windows at the ends are likelier, since only
  /// those hold the first and the last tasks.
  double any_centre(double width) { return std::clamp(any_fraction(), width / 2, 1 - width / 2); }

  template <class Distance>
  [[nodiscard]] std::vector<double> distances(Distance distance) const {
    std::vector<double> all;
    all.reserve(candidates.size());
    for (const Candidate& each : candidates) all.push_back(distance(each));
    return all;
  }
};

template <class Candidate>
using Neighbourhood = std::vector<double>(Selection<Candidate>&);

// clang-format off
#define UTVPI_VARIABLE_NEIGHBOURHOODS(ADD) \
  ADD(random_variables) \
  ADD(array_segment) \
  ADD(nearby_rows) \
  ADD(nearby_columns) \
  ADD(nearby_values) \
  ADD(random_rows) \
  ADD(random_columns) \
  ADD(random_values)

#define UTVPI_TASK_NEIGHBOURHOODS(ADD) \
  ADD(time_window) \
  ADD(random_jobs) \
  ADD(nearby_jobs) \
  ADD(jobs_in_window)
// clang-format on

#define UTVPI_DECLARE_ON_VARIABLES(name) Neighbourhood<VariableCandidate> name;
#define UTVPI_DECLARE_ON_TASKS(name) Neighbourhood<TaskCandidate> name;
#define UTVPI_LIST(name) name,
UTVPI_VARIABLE_NEIGHBOURHOODS(UTVPI_DECLARE_ON_VARIABLES)
UTVPI_TASK_NEIGHBOURHOODS(UTVPI_DECLARE_ON_TASKS)
inline constexpr std::array kVariableNeighbourhoods{UTVPI_VARIABLE_NEIGHBOURHOODS(UTVPI_LIST)};
inline constexpr std::array kTaskNeighbourhoods{UTVPI_TASK_NEIGHBOURHOODS(UTVPI_LIST)};
#undef UTVPI_DECLARE_ON_VARIABLES
#undef UTVPI_DECLARE_ON_TASKS
#undef UTVPI_LIST

/// A random distance for each job.
inline std::vector<double> draw_jobs(Selection<TaskCandidate>& selection) {
  return selection.distances([&](const TaskCandidate& /*task*/) { return selection.any_fraction(); });
}

}  // namespace utvpi::detail::solver
