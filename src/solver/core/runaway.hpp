// With its other terms at their bounds, a sum is an edge that the graph does not have. Round a negative cycle
// through it, bounds would creep for as long as their range is wide.
#pragma once

#include <optional>

#include "solver/core/literal.hpp"

namespace utvpi::detail::solver {

class Inference;

/// Literals that hold and close a negative cycle, if the latest events have come round one.
std::optional<Literals> find_runaway(const Inference& inference);

}  // namespace utvpi::detail::solver
