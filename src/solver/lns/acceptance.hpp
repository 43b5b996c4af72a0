// By how much an LNS round may worsen the current solution, as in simulated annealing. No one temperature
// suits all problems, so a controller sets it: it heats while the search is stuck near its best solution, and
// cools once it has strayed too far. What is too far shrinks to 0 over each cycle of rounds.
#pragma once

#include <algorithm>
#include <random>

#include "solver/lns/lns.hpp"

namespace utvpi::detail::solver {

class Acceptance {
 public:
  /// The greatest objective that the next round accepts.
  Weight next_ceiling(Lns& lns) {
    const Weight best = lns.best_cost();
    rounds_at_best_ = best < best_ ? 0 : rounds_at_best_ + 1;
    best_ = best;
    const auto gap = static_cast<double>(best - lns.state.lower(*lns.problem.objective));
    const double cycle_left = 1 - static_cast<double>(rounds_++ % kCycle) / kCycle;
    const bool is_near = static_cast<double>(lns.cost() - best) <= kFarthest * cycle_left * gap;
    const bool is_stuck = rounds_at_best_ >= kPatience && is_near;
    temperature_ = std::clamp(temperature_ * (is_stuck ? kHeating : kCooling), kColdest, kHottest);
    const double tolerance =
        std::min(temperature_ * std::exponential_distribution<double>()(lns.random), 2 * kHottest);
    return as_bound(Wide{lns.cost()} + static_cast<Weight>(tolerance * gap));
  }

 private:
  // In rounds.
  static constexpr std::int64_t kCycle = 1000;
  static constexpr std::int64_t kPatience = 10;
  // As shares of the gap between the best solution and the bound.
  static constexpr double kFarthest = 0.05;
  static constexpr double kColdest = 0.001;
  static constexpr double kHottest = 0.3;

  static constexpr double kHeating = 1.05;
  static constexpr double kCooling = 0.9;

  double temperature_ = kColdest;
  std::int64_t rounds_ = 0;
  Weight best_ = kValueLimit;
  std::int64_t rounds_at_best_ = 0;
};

}  // namespace utvpi::detail::solver
