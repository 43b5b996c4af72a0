// A float may be defined by cases, as in
//     (late -> fee = 0.75 * minutes) /\ (not late -> fee = 0.0)
// It is a function of integers if one of its equations holds wherever its value matters.
#pragma once

#include <vector>

#include "flatzinc/backends/floats/float_graph.hpp"
#include "flatzinc/backends/floats/float_uses.hpp"

namespace utvpi::detail::flatzinc {

/// The candidates for which a short search of the model's logic shows that. Their thresholds are the reified
/// equations. With `keeps_all`, the value of a printed float always matters.
std::vector<FloatNode> find_complete_cases(const FloatUses& uses, std::vector<FloatNode> candidates,
                                           bool keeps_all);

/// For each candidate, whether such a search shows that one of its rows holds in every solution.
std::vector<bool> always_has_case(const Model& model, const std::vector<FloatNode>& candidates);

}  // namespace utvpi::detail::flatzinc
