// Lets the parts of a half-reified conjunction share its Boolean.
#pragma once

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

/// Turns `r -> p /\ q`, `p -> a`, `q -> b` into `r -> a`, `r -> b`, if the compiler made p and q for this
/// alone. They leave the model, so other variables get new numbers.
void share_guards(Model& model);

}  // namespace utvpi::detail::flatzinc
