// The disjunctive graph of a shop with one order chosen on each machine, and its heads and tails.
#pragma once

#include "solver/local_search/schedules/shop.hpp"

namespace utvpi::detail::solver {

class DisjunctiveGraph {
 public:
  static constexpr Weight kNoPath = SchedulingInstance::kNever;

  explicit DisjunctiveGraph(const Shop& shop);

  /// Sequences each machine by this order, which must respect the time lags.
  void arrange(const std::vector<std::uint32_t>& order, const std::vector<std::uint32_t>& modes);
  /// Moves the operation in slot `from` to slot `to`. This and `transfer` refuse a move that makes a cycle.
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
  [[nodiscard]] const Shop::Alternative& chosen(std::uint32_t operation) const { return chosen_[operation]; }
  [[nodiscard]] std::uint32_t slot(std::uint32_t operation) const { return slot_[operation]; }
  /// The earliest start and end, and the longest path from the start to the goal.
  [[nodiscard]] Weight head(std::uint32_t operation) const { return head_[operation]; }
  [[nodiscard]] Weight end(std::uint32_t operation) const { return end_[operation]; }
  [[nodiscard]] Weight tail(std::uint32_t operation) const { return tail_[operation]; }
  /// By time lags alone: the earliest start, and the longest path from the end to the goal.
  [[nodiscard]] Weight job_head(std::uint32_t operation) const { return job_head_[operation]; }
  [[nodiscard]] Weight job_tail(std::uint32_t operation) const { return job_tail_[operation]; }
  /// The setup time after its predecessor on the machine.
  [[nodiscard]] Weight setup(std::uint32_t operation) const { return setup_[operation]; }

  std::int64_t work = 0;

 private:
  bool reorder(std::uint32_t moved, std::uint32_t passed, bool forward);
  void update_neighbours(std::uint32_t machine, std::size_t first, std::size_t last);
  void relocate(std::uint32_t operation, std::uint32_t mode, std::uint32_t slot);
  void update_times(std::uint32_t first_place, std::uint32_t last_place);

  const Shop& shop_;
  std::uint32_t sentinel_;  // a sentinel operation for "no neighbour", on no path
  std::vector<std::vector<std::uint32_t>> sequences_;
  std::vector<std::uint32_t> modes_;
  std::vector<Shop::Alternative> chosen_;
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
