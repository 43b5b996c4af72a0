// Time-table edge finding for a cumulative resource (Vilím, 2011; explained as in Schutt, Feydy and Stuckey,
// 2013): the energy that tasks must spend in a window is at most its length times the capacity.
#pragma once

#include <array>
#include <vector>

#include "solver/cdcl/constraint.hpp"
#include "solver/constraints/backoff.hpp"

namespace utvpi::detail::solver {

/// A task that is sure to run, for at least that long and with at least that demand. Both are positive.
struct MandatoryTask {
  Node start;
  Weight duration;
  Weight demand;
};

/// Redundant: other constraints must keep the tasks within the capacity. A run takes quadratic time.
class TimetableEdgeFinding final : public Copyable<TimetableEdgeFinding> {
 public:
  /// Whether all sums of energy fit 64 bits.
  static bool can_count(const Box& root, const std::vector<MandatoryTask>& tasks, Weight capacity);

  TimetableEdgeFinding(std::vector<MandatoryTask> tasks, Weight capacity)
      : tasks_(std::move(tasks)), capacity_(capacity) {}

  [[nodiscard]] std::vector<Use> uses() const override;
  [[nodiscard]] bool redundant() const override { return true; }
  [[nodiscard]] Cost cost() const override { return Cost::Quadratic; }
  void subscribe(const Box& root, Subscription& subscription) override;
  bool propagate(State& state, const News& news) override;
  [[nodiscard]] bool rules_out(const Box& box) const override;

 private:
  /// A task that starts at node + shift. The second side sees time reversed, so that its est is -lct.
  struct TaskView {
    Node node;
    Weight shift;
    Weight duration;
    Weight demand;
    Weight est = 0;
    Weight lst = 0;
    Weight compulsory_before = 0;  // the energy of all compulsory parts before est

    /// How long it runs in [open, close), wherever it starts.
    [[nodiscard]] Weight overlap(Weight open, Weight close) const;
  };
  using TaskViews = std::vector<TaskView>;

  static Weight compulsory_energy_before(const TaskViews& tasks, Weight time);
  bool sweep(State& state, TaskViews& tasks);
  bool check_windows(State& state, const TaskViews& tasks, Weight close);
  bool raise_est(State& state, const TaskViews& tasks, const TaskView& task, Weight open, Weight close);
  void explain_energy(const State& state, const TaskViews& tasks, const TaskView* except, Weight open,
                      Weight close, Weight surplus);

  std::vector<MandatoryTask> tasks_;
  Weight capacity_;
  std::array<TaskViews, 2> sides_;  // each sorted by est
  Literals because_;
  Backoff backoff_;
};

}  // namespace utvpi::detail::solver
