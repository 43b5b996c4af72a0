// The temperature of simulated annealing. It adapts so that the acceptance rate of uphill moves follows a
// falling target, and so it does not depend on the objective's scale.
#pragma once

#include <algorithm>
#include <cmath>

#include "solver/local_search/schedules/improver.hpp"

namespace utvpi::detail::solver {

class Cooling {
 public:
  /// Starts a run of `work`, `skipped` of the way down its cooling. `size` counts what a move can change.
  void begin(std::int64_t now, std::int64_t work, double size, double skipped) {
    work_ = static_cast<double>(work) / (1 - skipped);
    began_ = now - static_cast<std::int64_t>(skipped * work_);
    first_rate_ = std::min(kMostRate, 1 / (size + 1));
    target_rate_ = first_rate_ * std::pow(kLastPart, skipped);
    temperature_ = first_temperature_ * (1 - skipped);
  }

  void update(std::int64_t now) {
    const double progress = std::min(static_cast<double>(now - began_) / work_, 1.0);
    target_rate_ = first_rate_ * std::pow(kLastPart, progress);
    if (progress < kSettled) first_temperature_ = temperature_;
  }

  /// How much worse a move may be and still be accepted, drawn by the Metropolis rule.
  double allowance(RandomGenerator& random) const { return -temperature_ * std::log(random.fraction()); }

  void note_uphill(bool accepted) {
    constexpr double kStep = 0.03;
    const double warming = kStep * target_rate_ * (has_accepted_ ? 1 : kHurry);
    temperature_ =
        std::min(temperature_ * (accepted ? 1 - kStep * (1 - target_rate_) : 1 + warming), kHottest);
    has_accepted_ = has_accepted_ || accepted;
  }

 private:
  static constexpr double kMostRate = 0.1;
  static constexpr double kLastPart = 0.01;  // of the first rate, at the end of a run
  static constexpr double kSettled = 0.1;    // of a run; the next starts at the temperature reached by then
  static constexpr double kHurry = 20;       // times faster warming, until an uphill move is accepted
  static constexpr double kHottest = 1e15;

  std::int64_t began_ = 0;
  double work_ = 1;
  double first_rate_ = 0;
  double target_rate_ = 0;
  double first_temperature_ = 0.2;
  double temperature_ = 0;
  bool has_accepted_ = false;
};

}  // namespace utvpi::detail::solver
