// From a closed walk to the caller's ids, and from those to an irreducible set.
#pragma once

#include <span>
#include <vector>

#include "engine/system.hpp"

namespace utvpi::detail::engine {

Conflict summarise(Walk walk);
/// As in a Conflict, but for constants of any size.
Wide shortfall_of(const Walk& walk);

/// The records whose id occurs in the walk.
std::vector<Record> records_named_in(std::span<const Record> walk, std::span<const Record> records);

/// A walk on an irreducible set of the ids of `records`, which must have no integer solution.
Walk irreducible_walk(std::span<const Record> records);

/// The ids that imply an inequality, which the system must imply.
std::vector<ConstraintId> reasons_for(System& system, const Inequality& implied, Explanation kind);

}  // namespace utvpi::detail::engine
