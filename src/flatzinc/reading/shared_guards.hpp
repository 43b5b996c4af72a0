// Half-reifies a model in place, so that Gecode's search gains from it too.
#pragma once

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

/// Turns `r <-> p /\ q`, `p <-> a`, `q <-> b` into `r -> a`, `r -> b`, if r is only ever required to be true
/// and the compiler made p and q for this alone. They leave the model, so other variables get new numbers.
void share_guards(Model& model);

}  // namespace utvpi::detail::flatzinc
