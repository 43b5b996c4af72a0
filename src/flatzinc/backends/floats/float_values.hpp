// From a solution of a scaled model back to one with floats.
#pragma once

#include "flatzinc/backends/floats/scaling.hpp"
#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

/// Computes the floats from the integers. Nothing if one has no value, which rounding can hide.
std::optional<Solution> with_floats(const Model& model, const FloatGraph& graph, const ScaledModel& scaled,
                                    Solution solution);

/// The model's objective where the innermost variable of the objective has that value.
double objective_at(const Model& model, const FloatObjective& objective, double value);

}  // namespace utvpi::detail::flatzinc
