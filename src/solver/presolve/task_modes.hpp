// The choice that settles a task's duration and demand.
#pragma once

#include <map>

#include "solver/presolve/implication_prober.hpp"

namespace utvpi::detail::solver {

/// Whether it is sure to be present, and its energy may hang on a choice.
bool may_have_modes(const Problem& problem, const Task& task);

/// For such tasks, the Booleans that tell most about their energy. Exactly one of a task's holds.
std::map<const Task*, Literals> find_task_modes(const Problem& problem, ImplicationProber& prober);

}  // namespace utvpi::detail::solver
