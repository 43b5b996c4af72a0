// A float that is only bounded need not be continuous. In
//     cost >= 0.75 * late;  cost >= 2.5 * idle;  minimize cost
// any solution stays one when `cost` is rounded down to a multiple of 0.25, and gets no worse.
#pragma once

#include "flatzinc/backends/floats/float_graph.hpp"
#include "flatzinc/backends/floats/float_uses.hpp"

namespace utvpi::detail::flatzinc {

/// If the variable can be rounded one way, its node. The other variables of its thresholds are `known`, which
/// is to say functions of integers.
std::optional<FloatNode> find_thresholds(const Model& model, const FloatUses& uses, const FloatGraph& graph,
                                         const std::vector<bool>& known, int variable);

}  // namespace utvpi::detail::flatzinc
