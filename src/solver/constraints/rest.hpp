// Spaces out the runs of a redundant constraint that seldom deduces anything.
#pragma once

#include <algorithm>

#include "solver/cdcl/state.hpp"

namespace utvpi::detail::solver {

class Rest {
 public:
  /// Whether to skip this run.
  bool goes_on() { return left_ > 0 && left_-- > 0; }

  /// Makes a run, and passes on whether that is consistent.
  template <class Run>
  bool watch(const State& state, Run&& run) {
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
  int left_ = 0;
};

}  // namespace utvpi::detail::solver
