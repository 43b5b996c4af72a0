// A plan as a job shop, and one arrangement of its machines with the earliest times that follow.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "engine/graph.hpp"
#include "solver/scheduling/plan.hpp"

namespace utvpi::detail::solver {

/// Each activity is an operation, on at most one machine in each mode. All else in the plan is left out.
struct Shop {
  struct Link {
    Weight lag;  // from the end of the earlier one
    std::uint32_t operation;
  };
  struct Way {
    std::uint32_t machine = Plan::kNone;
    std::uint32_t member = 0;
    Weight duration = 0;
    Weight release = 0;
    bool possible = true;
    const std::vector<Plan::Window>* windows = nullptr;  // for its activity, which starts `offset` before it
    Weight offset = 0;

    /// Its wait for a window counts as part of it.
    [[nodiscard]] Weight end_from(Weight ready) const {
      if (windows == nullptr) return ready + duration;
      const auto window =
          std::partition_point(windows->begin(), windows->end(),
                               [&](const Plan::Window& each) { return each.last + offset < ready; });
      return duration +
             (window == windows->end() ? ready : std::max(ready, window->first + offset) + window->stretch);
    }
  };

  /// Nothing unless the objective is a makespan, and that view keeps most of the resources.
  static std::optional<Shop> of(const Plan& plan);

  const Plan& plan;
  std::vector<std::vector<Way>> ways = {};  // by operation and mode
  std::vector<Weight> offsets = {};         // of each operation from its activity's start
  bool has_calendars = false;
  Graph<Link> before = Graph<Link>();
  Graph<Link> after = Graph<Link>();
};

class Arrangement {
 public:
  static constexpr Weight kNoPath = Plan::kNever;

  explicit Arrangement(const Shop& shop);

  /// Runs each machine in this order, which must be one that the links allow.
  void arrange(const std::vector<std::uint32_t>& order, const std::vector<std::uint32_t>& modes);
  /// Takes the operation at `from` on a machine to `to`. These two do nothing, and return false, if that
  /// makes a cycle.
  bool move(std::uint32_t machine, std::uint32_t from, std::uint32_t to);
  /// Takes the operation to the machine of another mode.
  bool transfer(std::uint32_t operation, std::uint32_t mode, std::uint32_t slot);

  /// The earliest start of the goal.
  [[nodiscard]] Weight cost() const { return head_[shop_.plan.goal]; }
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
