// Energy and overlap arguments, which show in numbers why a resource is overloaded.
#pragma once

#include <map>

#include "flatzinc/explanation/excerpt.hpp"

namespace utvpi::detail::flatzinc {

/// For each resource of the excerpt, keyed by its constraint in the original: what its tasks need, and the
/// window that the bounds and unconditional UTVPI constraints leave them. `Load::tasks` is left empty.
std::map<std::uint32_t, Load> measure_loads(const Excerpt& excerpt);

}  // namespace utvpi::detail::flatzinc
