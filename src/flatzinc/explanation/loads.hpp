// The arithmetic of resources.
#pragma once

#include <map>

#include "flatzinc/explanation/excerpt.hpp"

namespace utvpi::detail::flatzinc {

/// For each resource of the excerpt, by the constraint that it stands for: what its tasks need, against the
/// window that the excerpt's bounds and unconditional UTVPI constraints leave them. The tasks are not named.
std::map<std::uint32_t, Load> measure_loads(const Excerpt& excerpt);

}  // namespace utvpi::detail::flatzinc
