// Turns disjunctions into machines, by covering the graph of them with cliques.
#pragma once

#include <vector>

#include "solver/structure/detection/draft.hpp"

namespace utvpi::detail::solver {

struct ModeOf {
  std::uint32_t activity;
  std::uint32_t mode;
};

/// start[0] + gaps[0] <= start[1] or start[1] + gaps[1] <= start[0], for two activities in these modes.
struct Disjunction {
  std::array<ModeOf, 2> sides;
  std::array<Weight, 2> gaps;
};

/// No pair of modes may occur twice. The instance must have its minimum time lags.
void add_machines_for(Draft& draft, const std::vector<Disjunction>& disjunctions);

/// Appends a disjunction for each pair of modes of `a` and `b` for which `gaps()` returns a value.
template <class Gaps>
void add_disjunctions(Draft& draft, std::uint32_t a, std::uint32_t b, std::vector<Disjunction>& disjunctions,
                      Gaps gaps) {
  constexpr std::int64_t kPerPair = 20;
  draft.each_mode(a, [&](SchedulingInstance::Mode& /*mode*/, std::uint32_t first) {
    draft.each_mode(b, [&](SchedulingInstance::Mode& /*mode*/, std::uint32_t second) {
      draft.spend(kPerPair);
      if (const auto found = gaps()) disjunctions.push_back({{{{a, first}, {b, second}}}, *found});
    });
  });
}

}  // namespace utvpi::detail::solver
