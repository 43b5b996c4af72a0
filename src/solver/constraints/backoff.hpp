// Spaces out the runs of a redundant constraint that seldom deduces anything.
#pragma once

#include <algorithm>

#include "solver/cdcl/state.hpp"

namespace utvpi::detail::solver {

class Backoff {
 public:
  /// Whether to skip this run.
  bool skips() { return left_-- > 0; }

  /// Calls `run` and returns its result. The more runs have deduced nothing, the more are skipped next.
  template <class Run>
  bool record(const State& state, Run&& run) {
    constexpr int kRunsPerSkip = 16;
    constexpr int kLongest = 64;
    const EventIndex before = state.trail().size();
    const bool consistent = run();
    const bool deduced = !consistent || state.trail().size() > before;
    idle_runs_ = deduced ? idle_runs_ / 2 : std::min(idle_runs_ + 1, kRunsPerSkip * kLongest);
    left_ = idle_runs_ / kRunsPerSkip;
    return consistent;
  }

 private:
  int idle_runs_ = 0;
  std::int64_t left_ = 0;  // runs to skip, if positive
};

}  // namespace utvpi::detail::solver
