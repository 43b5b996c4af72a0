// The temperature of an annealing run. It follows a falling share of accepted uphill moves, so it needs no
// scale of the objective.
#pragma once

#include <algorithm>
#include <cmath>

#include "solver/local_search/improver.hpp"

namespace utvpi::detail::solver {

class Cooling {
 public:
  /// `size` counts the things that a move can change.
  void begin(std::int64_t now, std::int64_t work, double size, double skipped) {
    work_ = static_cast<double>(work) / (1 - skipped);
    began_ = now - static_cast<std::int64_t>(skipped * work_);
    first_share_ = std::min(kMostShare, 1 / (size + 1));
    share_ = first_share_ * std::pow(kLastPart, skipped);
    temperature_ = first_temperature_ * (1 - skipped);
  }

  void update(std::int64_t now) {
    const double progress = std::min(static_cast<double>(now - began_) / work_, 1.0);
    share_ = first_share_ * std::pow(kLastPart, progress);
    if (progress < kSettled) first_temperature_ = temperature_;
  }

  double allowance(RandomGenerator& random) const { return -temperature_ * std::log(random.fraction()); }

  void note_uphill(bool accepted) {
    constexpr double kStep = 0.03;
    temperature_ = std::min(
        temperature_ * (accepted ? 1 - kStep * (1 - share_) : 1 + kStep * share_ * (heard_ ? 1 : kHurry)),
        kHottest);
    heard_ = heard_ || accepted;
  }

 private:
  static constexpr double kMostShare = 0.1;
  static constexpr double kLastPart = 0.01;  // of the share, by the end of a run
  static constexpr double kSettled = 0.1;    // of a run; the next starts at the temperature reached by then
  static constexpr double kHurry = 20;       // until a first uphill move has been accepted
  static constexpr double kHottest = 1e15;

  std::int64_t began_ = 0;
  double work_ = 1;
  double first_share_ = 0;
  double share_ = 0;
  double first_temperature_ = 0.2;
  double temperature_ = 0;
  bool heard_ = false;
};

}  // namespace utvpi::detail::solver
