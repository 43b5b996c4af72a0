// The order of sets as sorted lists, so {1,3} < {2}. That is MiniZinc's order; Gecode's is another.
#pragma once

#include "flatzinc/predicates/gecode/guards.hpp"

namespace utvpi::detail::flatzinc {

/// x < y, or x <= y. A propagation takes time in the number of ranges, not of members.
void post_set_order(Gecode::Space& home, const Gecode::SetVar& x, const Gecode::SetVar& y, bool strict,
                    const Control& control);

}  // namespace utvpi::detail::flatzinc
