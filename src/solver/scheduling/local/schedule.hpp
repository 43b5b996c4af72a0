// A time and a mode for each activity of a plan, and what that costs.
#pragma once

#include <limits>
#include <vector>

#include "solver/scheduling/plan.hpp"

namespace utvpi::detail::solver {

struct Price {
  double violation = std::numeric_limits<double>::infinity();  // of deadlines and side constraints
  double objective = 0;

  bool operator<(const Price& other) const {
    return violation != other.violation ? violation < other.violation : objective < other.objective;
  }
};

struct Schedule {
  explicit Schedule(const Plan& plan)
      : starts(plan.activities.size()),
        stretches(starts.size()),
        modes(starts.size()),
        picks(plan.selectors.size()) {}

  std::vector<Weight> starts;
  std::vector<Weight> stretches;
  std::vector<std::uint32_t> modes;
  std::vector<std::uint32_t> picks;  // by selector
  Price price;
};

/// Runs a plan's formula.
class Judge {
 public:
  explicit Judge(const Plan& plan)
      : plan_(plan),
        formula_(plan.formula),
        registers_(formula_.first_registers),
        ranks_(plan.weighs_ranks()) {
    for (const Plan::Activity& activity : plan.activities) {
      first_mode_.push_back(deadlines_.size());
      for (const Plan::Mode& mode : activity.modes) deadlines_.push_back(mode.deadline);
    }
  }

  /// What is broken whatever the times. The two below go by the picks last given here.
  double untimed_violation(Schedule& schedule) {
    constexpr std::int64_t kPerRank = 12;
    if (ranks_) plan_.rank(schedule.starts, schedule.picks);
    work += ranks_ ? kPerRank * std::ssize(plan_.selectors) : 0;
    formula_.run_untimed(schedule.picks, registers_);
    work += formula_.untimed_work;
    return registers_[formula_.untimed_violation];
  }
  Price price_without_deadlines(const Weight* starts, const Schedule& schedule) {
    formula_.run_timed(starts, schedule.stretches.data(), registers_);
    work += formula_.timed_work;
    return {registers_[formula_.untimed_violation] + registers_[formula_.timed_violation],
            registers_[formula_.objective]};
  }
  double lateness(const Weight* starts, const Schedule& schedule) {
    double total = 0;
    for (std::size_t activity = 0; activity < first_mode_.size(); ++activity) {
      const Weight late = starts[activity] - deadlines_[first_mode_[activity] + schedule.modes[activity]];
      if (late > 0) total += static_cast<double>(late);
    }
    work += std::ssize(plan_.activities) / 2;
    return total;
  }

  void price(Schedule& schedule) {
    untimed_violation(schedule);
    schedule.price = price_without_deadlines(schedule.starts.data(), schedule);
    schedule.price.violation += lateness(schedule.starts.data(), schedule);
  }

  std::int64_t work = 0;

 private:
  const Plan& plan_;
  const Formula& formula_;
  std::vector<double> registers_;
  bool ranks_;
  std::vector<std::size_t> first_mode_;
  std::vector<Weight> deadlines_;
};

}  // namespace utvpi::detail::solver
