// By how much a local search may worsen its solution. No one temperature suits all landscapes, so it is
// steered by how far the search is from its best. The distance that it aims at shrinks to 0, again and again.
#pragma once

#include <algorithm>
#include <cstdint>
#include <random>

#include "engine/node.hpp"

namespace utvpi::detail::solver {

class Thermostat {
 public:
  void note_best() { idle_rounds_ = 0; }

  /// For the next round. The solution is `excess` above the best, and that is `gap` above the bound.
  Weight tolerance(Weight excess, Weight gap, std::mt19937_64& random) {
    const auto scale = static_cast<double>(gap);
    const double left = 1 - static_cast<double>(rounds_++ % kCycle) / kCycle;
    const bool too_cold =
        ++idle_rounds_ > kPatience && static_cast<double>(excess) <= kFarthest * left * scale;
    heat_ = std::clamp(heat_ * (too_cold ? kWarming : kCooling), kLeastHeat, kMostHeat);
    return static_cast<Weight>(
        scale * std::min(heat_ * std::exponential_distribution<double>()(random), kMostHeat * 2));
  }

 private:
  // In rounds.
  static constexpr std::int64_t kCycle = 1000;
  static constexpr std::int64_t kPatience = 10;
  // As shares of the gap.
  static constexpr double kFarthest = 0.05;
  static constexpr double kLeastHeat = 0.001;
  static constexpr double kMostHeat = 0.3;

  static constexpr double kWarming = 1.05;
  static constexpr double kCooling = 0.9;

  double heat_ = kLeastHeat;
  std::int64_t rounds_ = 0;
  std::int64_t idle_rounds_ = 0;  // since the best solution
};

}  // namespace utvpi::detail::solver
