// A float may be defined by cases, as in
//     (late -> fee = 0.75 * minutes) /\ (not late -> fee = 0.0)
// It is a function of integers if one of its equations holds in every solution.
#pragma once

#include <map>
#include <vector>

#include "flatzinc/predicates/float_forms.hpp"

namespace utvpi::detail::flatzinc {

/// By variable, the reified equations that would each give it a value.
using FloatCases = std::map<int, std::vector<FloatRow>>;

/// Leaves only the variables for which the model's logic shows that.
void keep_complete_cases(const Model& model, FloatCases& cases);

}  // namespace utvpi::detail::flatzinc
