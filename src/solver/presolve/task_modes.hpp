// The choice that settles a task's duration and demand.
#pragma once

#include <map>

#include "solver/presolve/implication_prober.hpp"

namespace utvpi::detail::solver {

/// Whether the task is mandatory, and its duration or demand may depend on a choice.
bool may_have_modes(const Problem& problem, const Task& task);

/// For each such task, the Booleans that best determine its energy. Exactly one of them holds.
std::map<const Task*, Literals> find_task_modes(const Problem& problem, ImplicationProber& prober);

}  // namespace utvpi::detail::solver
