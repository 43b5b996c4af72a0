// Two auxiliary models, for when a search in finite ranges has ended: one can prove the objective unbounded,
// and the other that the answer holds beyond the ranges.
#pragma once

#include <optional>

#include "flatzinc/backends/open_integers/truncated_variables.hpp"

namespace utvpi::detail::flatzinc {

/// Its solutions are improving rays: directions in which `solution` stays feasible for ever while the
/// objective improves.
Model ray_model(const TruncatedVariables& truncated, const Solution& solution, Integer longest_step);

/// A relaxation that asks for a cost below `truncated.cost`, without the constraints on which
/// `ranges_suffice` fails. If it has no solution, the model has no better one. Returns nothing if no
/// constraint is dropped.
std::optional<Model> relaxed_model(const TruncatedVariables& truncated);

}  // namespace utvpi::detail::flatzinc
