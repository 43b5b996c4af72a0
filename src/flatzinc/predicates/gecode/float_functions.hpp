// Products and functions of floats. Gecode's own throw or lose solutions at zeros, poles and overflow.
#pragma once

#include <gecode/float.hh>

#include "flatzinc/predicates/gecode/posters.hpp"

namespace utvpi::detail::flatzinc {

/// y = function(x), which is false where the function is undefined.
void post_float_function(Gecode::Space& home, FloatFunction function, const Gecode::FloatVar& x,
                         const Gecode::FloatVar& y);

/// x * y = z
void post_float_product(Gecode::Space& home, const Gecode::FloatVar& x, const Gecode::FloatVar& y,
                        const Gecode::FloatVar& z);

}  // namespace utvpi::detail::flatzinc
