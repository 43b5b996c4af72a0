// A float that is only bounded need not be continuous. In
//     cost >= 0.75 * late;  cost >= 2.5 * idle;  minimize cost
// any solution stays one when `cost` is lowered to the greater of its two thresholds, and gets no worse.
#pragma once

#include "flatzinc/backends/floats/float_graph.hpp"
#include "flatzinc/backends/floats/float_uses.hpp"

namespace utvpi::detail::flatzinc {

/// The variable's node, if it can move one way until it meets a threshold that is a function of integers.
std::optional<FloatNode> find_thresholds(const FloatUses& uses, int variable);

}  // namespace utvpi::detail::flatzinc
