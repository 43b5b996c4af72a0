// Covers the pairs of modes that cannot overlap by machines.
#pragma once

#include <vector>

#include "solver/structure/detection/draft.hpp"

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

/// One for each pair of their modes in which `gaps()` gives any.
template <class Gaps>
void add_clashes(Draft& draft, std::uint32_t a, std::uint32_t b, std::vector<Clash>& clashes, Gaps gaps) {
  constexpr std::int64_t kPerClash = 20;
  draft.each_mode(a, [&](SchedulingInstance::Mode& /*mode*/, std::uint32_t first) {
    draft.each_mode(b, [&](SchedulingInstance::Mode& /*mode*/, std::uint32_t second) {
      draft.spend(kPerClash);
      if (const auto found = gaps()) clashes.push_back({{{{a, first}, {b, second}}}, *found});
    });
  });
}

}  // namespace utvpi::detail::solver
