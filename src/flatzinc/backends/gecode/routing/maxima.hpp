// Writes `max`, `min` and `abs` as a maximum of signed variables: -min(x, y) = max(-x, -y), and |x| = max(x,
// -x).
#pragma once

#include <optional>

#include "flatzinc/model.hpp"
#include "propagators/posted_network.hpp"

namespace utvpi::detail::flatzinc {

/// Over the model's variables. Empty for another constraint, and if the result is fixed or is an operand.
std::optional<Maximum> as_maximum(const Model& model, const Constraint& constraint);

}  // namespace utvpi::detail::flatzinc
