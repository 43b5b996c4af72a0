// A lone worker must hedge between the proof and better schedules, but a team can take sides. Of every four
// workers one hedges, one proves, and two prove while that looks likely to pay.
#pragma once

#include "solver/cdcl/search/worker.hpp"

namespace utvpi::detail::solver {

class Leaning {
 public:
  explicit Leaning(const Worker& worker) : worker_(worker) {}

  /// On the odds that the proof gets the next turn. `work` is that of the whole thread.
  double factor(double work) {
    const Exchange& exchange = worker_.exchange;
    const unsigned role = worker_.number % kRoles;
    if (role == kHedges || !worker_.problem.instance || exchange.solution_count() == 0) return 1;
    if (role == kProves) return kToProve;
    if (const Weight bound = exchange.gap().min; std::exchange(bound_, bound) != bound) risen_at_ = work;
    if (!worker_.has_low_lbd() || exchange.relative_gap() >= kNarrowGap) return 1;
    const auto grace = static_cast<double>(kStallsOfGrace * worker_.options.parameters.warm_up);
    return work < kPatience * risen_at_ + grace ? kToProve : 1;
  }

 private:
  static constexpr unsigned kRoles = 4;
  static constexpr unsigned kHedges = 0;
  static constexpr unsigned kProves = 2;
  static constexpr double kToProve = 20;
  static constexpr double kNarrowGap = 0.12;
  static constexpr double kPatience = 5;  // for the bound to rise again, in times the work until it last did
  static constexpr std::int64_t kStallsOfGrace = 60;

  const Worker& worker_;
  Weight bound_ = 0;
  double risen_at_ = 0;
};

}  // namespace utvpi::detail::solver
