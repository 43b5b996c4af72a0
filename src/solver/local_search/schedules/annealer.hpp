// Simulated annealing on a list of jobs or tasks and on their modes, for any objective.
#pragma once

#include <memory>

#include "solver/local_search/schedules/improver.hpp"

namespace utvpi::detail::solver {

struct AnnealingStyle {
  bool by_jobs = false;
  bool backwards = false;  // it builds from the goal
  bool greedy_modes =
      true;  // each task takes the mode in which it ends first, unless the formula weighs that
};

/// `mirror` is null, or the plan's. Both must outlive it.
std::unique_ptr<Improver> make_annealer(const SchedulingInstance& instance, const SchedulingInstance* mirror,
                                        AnnealingStyle style, std::uint64_t seed);

}  // namespace utvpi::detail::solver
