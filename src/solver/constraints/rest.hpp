// Spaces out the runs of a redundant constraint that seldom deduces anything.
#pragma once

#include <algorithm>

namespace utvpi::detail::solver {

class Rest {
 public:
  /// Whether to skip this run.
  bool goes_on() { return left_ > 0 && left_-- > 0; }

  void after_run(bool deduced) {
    constexpr int kRunsPerSkip = 16;
    constexpr int kLongest = 64;
    idle_runs_ = deduced ? idle_runs_ / 2 : std::min(idle_runs_ + 1, kRunsPerSkip * kLongest);
    left_ = idle_runs_ / kRunsPerSkip;
  }

 private:
  int idle_runs_ = 0;
  int left_ = 0;
};

}  // namespace utvpi::detail::solver
