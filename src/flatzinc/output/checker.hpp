// Checks solutions against the model, and paces the checks that can be put off.
#pragma once

#include <atomic>
#include <optional>
#include <string>

#include "flatzinc/output/clock.hpp"
#include "flatzinc/predicates/evaluation.hpp"

namespace utvpi::detail::flatzinc {

class Checker {
 public:
  /// Whether to check a new incumbent now. If not, it is checked before it is printed, unless a better one
  /// replaces it first.
  [[nodiscard]] bool is_due() const { return Clock::now() >= next_check_.load(); }

  /// Returns a message if the solution is wrong.
  std::optional<std::string> check(const Model& model, const Solution& solution) {
    const Clock::time_point began = Clock::now();
    const std::optional<std::string> broken = find_violation(model, solution);
    const Clock::duration took = Clock::now() - began;
    next_check_ = took > kLongestLateCheck ? began : began + kTimePerCheck * took;
    if (!broken) return std::nullopt;
    return "internal error: the search found a solution that breaks " + *broken + "; try another --search";
  }

 private:
  static constexpr int kTimePerCheck = 20;
  /// MiniZinc kills a solver 200 ms after SIGTERM. A check that takes longer than this is never put off.
  static constexpr std::chrono::milliseconds kLongestLateCheck{40};

  std::atomic<Clock::time_point> next_check_ = Clock::time_point::min();
};

}  // namespace utvpi::detail::flatzinc
