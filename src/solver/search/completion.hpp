// Turns a plan's schedule into a solution of the whole problem.
#pragma once

#include "solver/scheduling/local/schedule.hpp"
#include "solver/search/worker.hpp"

namespace utvpi::detail::solver {

// Both start at level 0, offer the solution if they find one, and leave the worker to return to the root.

/// With its times and modes as they are.
bool complete_schedule(Worker& worker, const Plan& plan, const Schedule& schedule);
/// Where it breaks constraints that the plan does not see: with its modes where possible, and each task in
/// turn as early as propagation allows.
bool repair_schedule(Worker& worker, const Plan& plan, const Schedule& schedule);

}  // namespace utvpi::detail::solver
