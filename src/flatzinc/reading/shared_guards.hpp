// Applies the lock analysis to the model itself, so that Gecode's search gains from it too.
//
// The learning search analyses the result again. It can postsolve, so it may leave the objective inexact and
// half-reify more; and it also gets models that do not pass through here.
#pragma once

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

/// Turns `r <-> p /\ q`, `p <-> a`, `q <-> b` into `r -> a`, `r -> b`, if r occurs only positively and
/// MiniZinc introduced p and q for this alone. It removes p and q, so the other variables are renumbered.
void share_guards(Model& model);

}  // namespace utvpi::detail::flatzinc
