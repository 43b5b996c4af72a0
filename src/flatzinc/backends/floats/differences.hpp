// Floats that are compared only by their differences, such as times, need not be continuous. Let all the
// constants be multiples of a unit u, and map each float x to u * floor(x / u + r), with one r from [0, 1).
// That keeps x - y <= c and x - y = c true, and commutes with `max`, `min` and lookups. For a random r the
// mean of each float is unchanged, so for some r a linear objective gets no worse.
#pragma once

#include <vector>

#include "flatzinc/backends/floats/float_graph.hpp"
#include "flatzinc/backends/floats/float_uses.hpp"

namespace utvpi::detail::flatzinc {

struct DifferenceSystem {
  std::vector<int> variables;       // first those for which MiniZinc names no definition
  std::vector<FloatRow> constants;  // as thresholds of the first variable
};

/// Nothing unless all the floats that are not known are such, or are only computed from them.
std::optional<DifferenceSystem> find_difference_system(const FloatUses& uses);

}  // namespace utvpi::detail::flatzinc
