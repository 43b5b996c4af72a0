// Turns a schedule of the local search into a solution of the whole problem.
#pragma once

#include "solver/cdcl/search/worker.hpp"
#include "solver/local_search/schedules/schedule.hpp"

namespace utvpi::detail::solver {

// Each starts at level 0, offers the solution if it finds one, and leaves the worker to return to the root.

/// With its times and modes as they are.
bool complete_schedule(Worker& worker, const SchedulingInstance& instance, const Schedule& schedule);
/// Where it breaks constraints that the instance leaves out: with its modes where possible, and each task in
/// turn as early as propagation allows.
bool repair_schedule(Worker& worker, const SchedulingInstance& instance, const Schedule& schedule);
/// The same, but each task is delayed by as much as any before it. No gap shrinks, so setups and lags that
/// propagation would see only late still hold.
bool delay_schedule(Worker& worker, const SchedulingInstance& instance, const Schedule& schedule);

}  // namespace utvpi::detail::solver
