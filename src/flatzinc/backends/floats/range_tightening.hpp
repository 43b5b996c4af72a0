// The narrower the range of a float, the finer the unit that it can have.
#pragma once

#include "flatzinc/backends/floats/float_graph.hpp"

namespace utvpi::detail::flatzinc {

/// With room for the rounding of a long sum.
FloatInterval rounded_outwards(FloatInterval range);
/// An end at `kFarAway` or beyond becomes infinite.
FloatInterval with_infinite_ends(FloatInterval range);

/// Interval propagation, forwards through the definitions and backwards from the rows. It rounds outwards.
/// The ranges are by variable, and an end that is no bound is left infinite.
void propagate_ranges(const Model& model, const FloatGraph& graph, int sweeps,
                      std::vector<FloatInterval>& ranges);
/// The same, on the graph's own ranges.
void tighten_ranges(const Model& model, FloatGraph& graph);

}  // namespace utvpi::detail::flatzinc
