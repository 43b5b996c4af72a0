// The paper's tightening, which is all that integers add to the rationals.
#pragma once

#include "engine/node.hpp"

namespace utvpi::detail {

/// A path of this weight from -v to v says 2v <= weight. The result bounds v.
constexpr Weight tightening(Weight weight) { return floor_half(weight); }

/// The same for a path that is shorter than twice v's present bound by `gain`.
constexpr Weight tightening(Weight bound, Weight gain) { return bound + tightening(-gain); }

}  // namespace utvpi::detail
