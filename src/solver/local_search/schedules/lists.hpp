// Lists of blocks by priority.
#pragma once

#include <vector>

#include "solver/local_search/schedules/serial_sgs.hpp"

namespace utvpi::detail::solver {

/// One for each activity.
ActivityGroups single_blocks(const SchedulingInstance& instance);

/// The least key first, as far as the links allow. A block has the mean of its activities' keys.
std::vector<std::uint32_t> list_by_keys(const SchedulingInstance& instance, const ActivityGroups& blocks,
                                        const std::vector<double>& keys);

/// Keys by activity, from a few rules: the most work left, the earliest deadline, the earliest start.
std::vector<std::vector<double>> priority_rules(const SchedulingInstance& instance);

}  // namespace utvpi::detail::solver
