// The Gecode brancher. One serves the whole branching order.
#pragma once

#include "flatzinc/backends/gecode/search/heuristics.hpp"
#include "flatzinc/backends/gecode/search/space.hpp"

namespace utvpi::detail::flatzinc {

/// `heuristics` must outlive the space and its clones.
void post_brancher(SearchSpace& space, Heuristics& heuristics);

}  // namespace utvpi::detail::flatzinc
