// How much work shortest paths may take. Skipping them loses pruning, never solutions.
#pragma once

#include <cstdint>

namespace utvpi::detail {

/// In arcs read. Tests lower these.
struct PathLimits {
  std::int64_t opening = 500'000;  // enough for small models to get every implication, whatever it earns
  std::int64_t root = 20'000'000;
  std::int64_t reward = 4'000;  // for a deduction
};

/// Where bounds refute most guards, as on a busy resource, they find nearly all that paths would, and paths
/// get a small share of the work. Where bounds are weak, paths go on for as long as they deduce.
class PathBudget {
 public:
  explicit PathBudget(const PathLimits& limits) : reward_(limits.reward), credit_(limits.opening) {}

  [[nodiscard]] bool allows() const { return credit_ > 0; }
  [[nodiscard]] std::int64_t credit() const { return credit_; }

  void note_scan() { ++credit_; }
  void note_refuted_by_bounds() { weakness_ -= weakness_ > -kMemory ? kGuardsPerRefutation : 0; }
  void note_guard() { weakness_ += weakness_ < kMemory ? 1 : 0; }
  void note_paths(std::int64_t work, std::int64_t deductions) {
    credit_ += (weakness_ > 0 ? reward_ * deductions : 0) - work;
    if (credit_ > kMostCredit) credit_ = kMostCredit;
  }

 private:
  static constexpr std::int64_t kGuardsPerRefutation = 4;
  static constexpr std::int64_t kMemory = 10'000;
  static constexpr std::int64_t kMostCredit = 5'000'000;

  std::int64_t reward_;
  std::int64_t credit_;
  std::int64_t weakness_ = 0;  // positive while the bounds refute few of the guards that get a value
};

}  // namespace utvpi::detail
