// Runs the evaluator on solutions, at a pace that a search hardly feels.
#pragma once

#include <atomic>
#include <optional>
#include <string>

#include "flatzinc/output/clock.hpp"
#include "flatzinc/predicates/evaluation.hpp"

namespace utvpi::detail::flatzinc {

class Checker {
 public:
  /// Whether to check a solution now, though a better one may overtake it before it is printed.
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
