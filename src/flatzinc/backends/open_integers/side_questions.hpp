// Two models whose answers settle what a search within ranges has left open.
#pragma once

#include <optional>

#include "flatzinc/backends/open_integers/cut_variables.hpp"

namespace utvpi::detail::flatzinc {

/// Its solutions are directions in which `solution` can move for ever, while the objective improves.
Model ray_model(const CutVariables& cut, const Solution& solution, Integer longest_step);

/// It lacks the constraints that keep the ranges from sufficing, and asks for a cost below `cut.cost`. If it
/// has no solution, neither has the model. Nothing if no constraint is left out.
std::optional<Model> relaxed_model(const CutVariables& cut);

}  // namespace utvpi::detail::flatzinc
