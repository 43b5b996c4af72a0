// A job shop read out of a problem, and one ordering of its machines with the earliest times that follow.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/graph.hpp"
#include "solver/core/problem.hpp"

namespace utvpi::detail::solver {

/// Operations under acyclic precedences, each on one machine at most, where the goal is to start one early.
struct Shop {
  struct Link {
    Weight lag;
    std::uint32_t operation;
  };
  struct Operation {
    Node start;
    Weight release;
    Weight duration = 0;  // 0 if it is on no machine
    std::uint32_t machine = 0;
  };

  /// Nothing if the problem is not of this kind. It may leave out constraints, so schedules must be checked.
  static std::optional<Shop> of(const Problem& problem);

  std::vector<Operation> operations;
  Graph<Link> before;
  Graph<Link> after;
  std::size_t machines = 0;
  std::uint32_t goal = 0;
};

class Schedule {
 public:
  static constexpr Weight kNoPath = -(Weight{1} << 60);

  explicit Schedule(const Shop& shop);

  /// Runs each machine in this order, which must be one that the precedences allow.
  void arrange(const std::vector<std::uint32_t>& order);
  /// Takes the operation at `from` on a machine to `to`. Does nothing, and returns false, if that makes a
  /// cycle.
  bool move(std::uint32_t machine, std::uint32_t from, std::uint32_t to);

  [[nodiscard]] Weight cost() const { return head_[shop_.goal]; }
  [[nodiscard]] const std::vector<std::uint32_t>& order() const { return order_; }
  [[nodiscard]] const std::vector<std::uint32_t>& sequence(std::uint32_t machine) const {
    return sequences_[machine];
  }
  [[nodiscard]] std::uint32_t slot(std::uint32_t operation) const { return slot_[operation]; }
  /// The earliest start, and the longest path from the start to the goal.
  [[nodiscard]] Weight head(std::uint32_t operation) const { return head_[operation]; }
  [[nodiscard]] Weight tail(std::uint32_t operation) const { return tail_[operation]; }
  /// The same, through precedences alone.
  [[nodiscard]] Weight job_head(std::uint32_t operation) const { return job_head_[operation]; }
  [[nodiscard]] Weight job_tail(std::uint32_t operation) const { return job_tail_[operation]; }

 private:
  bool reorder(std::uint32_t moved, std::uint32_t passed, bool forward);
  void link(std::uint32_t machine, std::uint32_t first, std::uint32_t last);
  void update_times(std::uint32_t first_place, std::uint32_t last_place);

  const Shop& shop_;
  std::uint32_t nobody_;  // one past the operations, with times that never matter
  std::vector<std::vector<std::uint32_t>> sequences_;
  std::vector<std::uint32_t> slot_;
  std::vector<std::uint32_t> previous_;
  std::vector<std::uint32_t> next_;
  std::vector<std::uint32_t> order_;  // topological
  std::vector<std::uint32_t> place_;
  std::vector<Weight> duration_;
  std::vector<Weight> head_;
  std::vector<Weight> tail_;
  std::vector<Weight> job_head_;
  std::vector<Weight> job_tail_;
  std::vector<std::uint8_t> dragged_;
  std::vector<std::uint32_t> window_;
};

}  // namespace utvpi::detail::solver
