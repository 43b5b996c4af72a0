// Overload checking and edge finding on a machine, with optional operations.
#pragma once

#include <array>
#include <vector>

#include "solver/cdcl/problem.hpp"
#include "solver/constraints/rest.hpp"

namespace utvpi::detail::solver {

struct Operation {
  Node start;
  Weight duration;  // positive, and at most the real one
  Literal present;
};

/// The present operations do not overlap. Edges must order every pair, so reasoning on it is optional.
class Machine final : public Copyable<Machine> {
 public:
  /// Adds one, unless it would add nothing to the pairs or its sums of times could overflow.
  static void add_to(Problem& problem, std::vector<Operation> operations);

  [[nodiscard]] std::vector<Use> uses() const override;
  [[nodiscard]] bool redundant() const override { return true; }
  [[nodiscard]] Cost cost() const override { return Cost::Quadratic; }
  void subscribe(const Box& root, Subscription& subscription) override;
  bool propagate(State& state, const News& news) override;
  [[nodiscard]] bool rules_out(const Box& box) const override;

  std::vector<Operation> operations;

 private:
  /// An operation that starts at node + shift. The second side sees time reversed.
  struct Job {
    Node node;
    Weight shift;
    Weight duration;
    Literal present;
    std::uint32_t operation;
    Weight release = 0;
    Weight deadline = 0;
    bool sure = false;

    [[nodiscard]] Literal starts_from(Weight time) const { return at_least(node, time - shift); }
    [[nodiscard]] Literal ends_by(Weight time) const { return at_most(node, time - duration - shift); }
    [[nodiscard]] bool due_by(Weight time) const { return sure && deadline <= time; }
  };
  using Jobs = std::vector<Job>;

  /// A job as the sweep sees it, given those that are due by the deadline in hand.
  struct Column {
    Weight release;
    Weight finish;  // of the due jobs from here on, if they start at this release
    Weight extra;   // what it would add, if it is not one of them
  };

  static void read_and_sort(const State& state, Jobs& jobs);
  bool sweep(State& state, const Jobs& jobs, const Jobs& reversed);
  bool check_deadline(State& state, const Jobs& jobs, Weight deadline);
  [[nodiscard]] Weight finish_from(const Jobs& jobs, std::size_t first) const;
  bool follow(State& state, const Jobs& jobs, std::size_t i, std::size_t first, Weight deadline,
              Weight finish);
  void explain_window(const Jobs& jobs, std::size_t first, Weight deadline, Weight close, std::size_t later);

  std::array<Jobs, 2> sides_;  // each sorted by release
  std::vector<Column> columns_;
  std::vector<std::uint32_t> place_;  // by operation
  std::vector<Weight> work_from_;
  Literals because_;
  Rest rest_;
};

}  // namespace utvpi::detail::solver
