// Covers the pairs of modes that cannot overlap by machines.
#pragma once

#include <vector>

#include "solver/scheduling/finding/draft.hpp"

namespace utvpi::detail::solver {

struct ModeOf {
  std::uint32_t activity;
  std::uint32_t mode;
};

/// One starts at least its gap before the other.
struct Clash {
  std::array<ModeOf, 2> sides;
  std::array<Weight, 2> gaps;
};

/// No pair may occur twice. The plan has its links.
void add_machines_for(Draft& draft, const std::vector<Clash>& clashes);

}  // namespace utvpi::detail::solver
