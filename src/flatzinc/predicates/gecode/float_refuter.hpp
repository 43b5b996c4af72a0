// Bounds cannot refute f < g < f: a search would try every double. This looks at the comparisons together.
#pragma once

#include <vector>

#include "flatzinc/predicates/gecode/float_comparison.hpp"

namespace utvpi::detail::flatzinc {

/// If `guard` is `when`, one of the alternatives holds. None of them is an equality or a disequality.
struct FloatClause {
  Gecode::BoolVar guard;
  bool when;
  std::vector<FloatComparison> alternatives;
};

/// The clauses are implied by other propagators. This one only fails sooner than they do.
void post_float_refuter(Gecode::Space& home, const std::vector<FloatClause>& clauses);

}  // namespace utvpi::detail::flatzinc
