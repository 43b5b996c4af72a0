// Intervals are rounded outwards, so `sqrt(x) * sqrt(x)` may end a little above x even where x is 1. A strict
// comparison must not pass on such slack. It must hold when its sides are computed from the printed values.
#pragma once

#include <unordered_map>

#include "flatzinc/predicates/float_forms.hpp"
#include "flatzinc/predicates/gecode/posting.hpp"

namespace utvpi::detail::flatzinc {

/// By the variable that each defines.
using FloatDefinitions = std::unordered_map<int, FloatDefinition>;

FloatDefinitions find_float_definitions(const Model& model);

/// For a comparison that is strict, or whose negation is. It adds nothing unless a side is computed.
void post_strictness(const Posting& p, const FloatDefinitions& definitions);

}  // namespace utvpi::detail::flatzinc
