// Intervals know nothing of repeated operands: k / k <= 0.5 is refuted for one value of k at a time, by
// propagation or by conflicts. On a wide range, the search had better give up.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <vector>

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

/// What one search shares with the propagators that watch it.
struct WatchedSearch {
  std::atomic<std::uint64_t> solutions = 0;
  std::atomic<bool> has_crept = false;
};

/// Follows the ranges of one constraint's variables from run to run.
class CreepWatch {
 public:
  using Box = std::array<Range, 3>;

  /// Whether a range has narrowed by tiny steps for a long time, at one level and with no new solution.
  bool creeps(const Box& box, std::uint32_t level, std::uint64_t solutions) {
    if (solutions != solutions_) levels_.clear();
    solutions_ = solutions;
    while (!levels_.empty() && levels_.back().level > level) levels_.pop_back();
    if (levels_.empty() || levels_.back().level < level) levels_.push_back({level, box});

    Seen& seen = levels_.back();
    for (std::size_t i = 0; i < box.size(); ++i) {
      const Range before = seen.box[i];
      const Range now = seen.box[i] = box[i];
      if (now.min == before.min && now.max == before.max) continue;
      seen.tiny_steps[i] = is_tiny_step(before, now) ? seen.tiny_steps[i] + 1 : 0;
      if (seen.tiny_steps[i] > kMostTinySteps) return true;
    }
    return false;
  }

 private:
  static constexpr int kMostTinySteps = 20'000;
  /// A step is tiny if the rest of the range would take more than so many of them.
  static constexpr Wide kStepsToGo = 1000;

  struct Seen {
    std::uint32_t level;
    Box box;
    std::array<int, 3> tiny_steps = {};  // in a row
  };

  static bool is_tiny_step(Range before, Range now) {
    const Wide rest = Wide{now.max} - now.min;
    const Wide step = Wide{before.max} - before.min - rest;
    return before.min <= now.min && now.max <= before.max && step * kStepsToGo < rest;
  }

  std::vector<Seen> levels_;  // in rising order
  std::uint64_t solutions_ = 0;
};

}  // namespace utvpi::detail::flatzinc
