// How many failures each run of a restarting search may take.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "flatzinc/options.hpp"

namespace utvpi::detail::flatzinc {

/// 1, 1, 2, 1, 1, 2, 4, ... for run 1, 2, 3, ... (Luby, Sinclair and Zuckerman, "Optimal Speedup of Las Vegas
/// Algorithms", 1993).
inline std::uint64_t luby_term(std::uint64_t run) {
  while (!std::has_single_bit(run + 1)) run -= std::bit_floor(run) - 1;
  return (run + 1) / 2;
}

/// Runs count from 1. A cutoff that does not grow could repeat one tree for ever, so it is doubled
/// `doublings` times.
inline std::int64_t restart_cutoff(const Restarts& restarts, std::int64_t run, std::int64_t doublings) {
  constexpr double kLargest = 1e18;
  double factor = std::exp2(static_cast<double>(doublings));
  if (restarts.kind == RestartKind::Linear) factor = static_cast<double>(run);
  if (restarts.kind == RestartKind::Luby) factor = static_cast<double>(luby_term(run));
  if (restarts.kind == RestartKind::Geometric) factor = std::max(factor, std::pow(restarts.base, run - 1));
  return static_cast<std::int64_t>(std::min(kLargest, factor * static_cast<double>(restarts.scale)));
}

}  // namespace utvpi::detail::flatzinc
