// A start and a mode for each activity of a scheduling instance, and what that costs.
#pragma once

#include <limits>
#include <vector>

#include "solver/structure/scheduling_instance.hpp"

namespace utvpi::detail::solver {

struct PenalisedCost {
  double violation = std::numeric_limits<double>::infinity();  // of deadlines and side constraints
  double objective = 0;

  bool operator<(const PenalisedCost& other) const {
    return violation != other.violation ? violation < other.violation : objective < other.objective;
  }
};

struct Schedule {
  explicit Schedule(const SchedulingInstance& instance)
      : starts(instance.activities.size()),
        stretches(starts.size()),
        modes(starts.size()),
        picks(instance.selectors.size()) {}

  std::vector<Weight> starts;
  std::vector<Weight> stretches;  // by how much calendars lengthen each activity
  std::vector<std::uint32_t> modes;
  std::vector<std::uint32_t> picks;  // by selector
  PenalisedCost cost;
};

/// Computes a schedule's cost by the instance's formula.
class Evaluator {
 public:
  explicit Evaluator(const SchedulingInstance& instance)
      : instance_(instance),
        formula_(instance.formula),
        registers_(formula_.first_registers),
        ranks_(instance.weighs_ranks()) {
    for (const SchedulingInstance::Activity& activity : instance.activities) {
      first_mode_.push_back(deadlines_.size());
      for (const SchedulingInstance::Mode& mode : activity.modes) deadlines_.push_back(mode.deadline);
    }
  }

  /// The violation that depends on the picks alone. Call it before `cost_without_deadlines`, which reuses it.
  double untimed_violation(Schedule& schedule) {
    constexpr std::int64_t kPerRank = 12;
    if (ranks_) instance_.rank(schedule.starts, schedule.picks);
    work += ranks_ ? kPerRank * std::ssize(instance_.selectors) : 0;
    formula_.run_untimed(schedule.picks, registers_);
    work += formula_.untimed_work;
    return registers_[formula_.untimed_violation];
  }
  PenalisedCost cost_without_deadlines(const Weight* starts, const Schedule& schedule) {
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
    work += std::ssize(instance_.activities) / 2;
    return total;
  }

  void cost(Schedule& schedule) {
    untimed_violation(schedule);
    schedule.cost = cost_without_deadlines(schedule.starts.data(), schedule);
    schedule.cost.violation += lateness(schedule.starts.data(), schedule);
  }

  std::int64_t work = 0;

 private:
  const SchedulingInstance& instance_;
  const Formula& formula_;
  std::vector<double> registers_;
  bool ranks_;
  std::vector<std::size_t> first_mode_;
  std::vector<Weight> deadlines_;
};

}  // namespace utvpi::detail::solver
