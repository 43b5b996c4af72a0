// The narrower the range of a float, the finer the unit that it can have.
#pragma once

#include "flatzinc/backends/floats/float_graph.hpp"

namespace utvpi::detail::flatzinc {

/// Interval propagation, forwards through the definitions and backwards from the rows. It rounds outwards.
void tighten_ranges(const Model& model, FloatGraph& graph);

}  // namespace utvpi::detail::flatzinc
