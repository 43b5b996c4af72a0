// Overload checking and edge finding (Carlier and Pinson, 1989) on a machine with optional tasks. A run takes
// quadratic time. est and lct are a task's earliest start and latest completion time.
#pragma once

#include <array>
#include <vector>

#include "solver/cdcl/problem.hpp"
#include "solver/constraints/backoff.hpp"

namespace utvpi::detail::solver {

struct Operation {
  Node start;
  Weight duration;  // positive, and at most the real one
  Literal present;
};

/// The present tasks do not overlap. Redundant: guarded edges must order every pair.
class Disjunctive final : public Copyable<Disjunctive> {
 public:
  /// Posts the constraint, unless it has under three tasks or its sums of times could overflow.
  static void add_to(Problem& problem, std::vector<Operation> operations);

  [[nodiscard]] std::vector<Use> uses() const override;
  [[nodiscard]] bool redundant() const override { return true; }
  [[nodiscard]] Cost cost() const override { return Cost::Quadratic; }
  void subscribe(const Box& root, Subscription& subscription) override;
  bool propagate(State& state, const News& news) override;
  [[nodiscard]] bool rules_out(const Box& box) const override;

  std::vector<Operation> operations;

 private:
  /// A task that starts at node + shift. The second side sees time reversed, so that its est is -lct.
  struct TaskView {
    Node node;
    Weight shift;
    Weight duration;
    Literal present;
    std::uint32_t index;  // in `operations`
    Weight est = 0;
    Weight lct = 0;
    bool mandatory = false;

    [[nodiscard]] Literal starts_from(Weight time) const { return at_least(node, time - shift); }
    [[nodiscard]] Literal ends_by(Weight time) const { return at_most(node, time - duration - shift); }
    [[nodiscard]] bool due_by(Weight time) const { return mandatory && lct <= time; }
  };
  using TaskViews = std::vector<TaskView>;

  /// A task's entry in the sweep over deadlines. A task is *due* if it is mandatory and lct <= deadline.
  struct Column {
    Weight est;
    Weight finish;  // est + the durations of the due tasks from this one on
    Weight extra;   // its duration, if it may be present and is not due
  };

  static void read_and_sort(const State& state, TaskViews& views);
  bool sweep(State& state, const TaskViews& views, const TaskViews& reversed);
  bool check_deadline(State& state, const TaskViews& views, Weight deadline);
  [[nodiscard]] Weight finish_from(const TaskViews& views, std::size_t first) const;
  bool find_edge(State& state, const TaskViews& views, std::size_t i, std::size_t first, Weight deadline,
                 Weight finish);
  void explain_window(const TaskViews& views, std::size_t first, Weight deadline, Weight close,
                      std::size_t later);

  std::array<TaskViews, 2> sides_;  // each sorted by est
  std::vector<Column> columns_;
  std::vector<std::uint32_t> place_;  // by index in `operations`, the place in the side being swept
  std::vector<Weight> work_from_;
  Literals because_;
  Backoff backoff_;
};

}  // namespace utvpi::detail::solver
