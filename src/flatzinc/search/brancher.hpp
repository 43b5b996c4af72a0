// The one brancher that follows a whole plan.
#pragma once

#include "flatzinc/search/heuristics.hpp"
#include "flatzinc/search/space.hpp"

namespace utvpi::detail::flatzinc {

/// `heuristics` must outlive the space and its clones.
void post_brancher(SearchSpace& space, Heuristics& heuristics);

}  // namespace utvpi::detail::flatzinc
