// One order on each machine of a shop, with the earliest times that follow.
#pragma once

#include "solver/local_search/shop.hpp"

namespace utvpi::detail::solver {

class DisjunctiveGraph {
 public:
  static constexpr Weight kNoPath = SchedulingInstance::kNever;

  explicit DisjunctiveGraph(const Shop& shop);

  /// Runs each machine in this order, which must be one that the links allow.
  void arrange(const std::vector<std::uint32_t>& order, const std::vector<std::uint32_t>& modes);
  /// Takes the operation at `from` on a machine to `to`. These two do nothing, and return false, if that
  /// makes a cycle.
  bool move(std::uint32_t machine, std::uint32_t from, std::uint32_t to);
  /// Takes the operation to the machine of another mode.
  bool transfer(std::uint32_t operation, std::uint32_t mode, std::uint32_t slot);

  /// The earliest start of the goal.
  [[nodiscard]] Weight cost() const { return head_[shop_.instance.goal]; }
  [[nodiscard]] const std::vector<std::uint32_t>& order() const { return order_; }
  [[nodiscard]] const std::vector<std::uint32_t>& modes() const { return modes_; }
  [[nodiscard]] const std::vector<std::uint32_t>& sequence(std::uint32_t machine) const {
    return sequences_[machine];
  }
  [[nodiscard]] const Shop::Way& way(std::uint32_t operation) const { return ways_[operation]; }
  [[nodiscard]] std::uint32_t slot(std::uint32_t operation) const { return slot_[operation]; }
  /// The earliest start and end, and the longest path from the start to the goal.
  [[nodiscard]] Weight head(std::uint32_t operation) const { return head_[operation]; }
  [[nodiscard]] Weight end(std::uint32_t operation) const { return end_[operation]; }
  [[nodiscard]] Weight tail(std::uint32_t operation) const { return tail_[operation]; }
  /// Through links alone: the earliest start, and the longest path from the end.
  [[nodiscard]] Weight job_head(std::uint32_t operation) const { return job_head_[operation]; }
  [[nodiscard]] Weight job_tail(std::uint32_t operation) const { return job_tail_[operation]; }
  /// After the one before it on its machine.
  [[nodiscard]] Weight setup(std::uint32_t operation) const { return setup_[operation]; }

  std::int64_t work = 0;

 private:
  bool reorder(std::uint32_t moved, std::uint32_t passed, bool forward);
  void link(std::uint32_t machine, std::size_t first, std::size_t last);
  void relocate(std::uint32_t operation, std::uint32_t mode, std::uint32_t slot);
  void update_times(std::uint32_t first_place, std::uint32_t last_place);

  const Shop& shop_;
  std::uint32_t nobody_;  // one past the operations, with times that never matter
  std::vector<std::vector<std::uint32_t>> sequences_;
  std::vector<std::uint32_t> modes_;
  std::vector<Shop::Way> ways_;
  std::vector<std::uint32_t> slot_;
  std::vector<std::uint32_t> previous_;
  std::vector<std::uint32_t> next_;
  std::vector<std::uint32_t> order_;  // topological
  std::vector<std::uint32_t> place_;
  std::vector<Weight> setup_;
  std::vector<Weight> head_;
  std::vector<Weight> end_;
  std::vector<Weight> tail_;
  std::vector<Weight> job_head_;
  std::vector<Weight> job_tail_;
  std::vector<std::uint8_t> dragged_;
  std::vector<std::uint32_t> window_;
};

}  // namespace utvpi::detail::solver
