// A disjunctive graph that is changed while its heads and tails are computed. A *sweep* places the operations
// one by one, forwards or backwards in time. The placed ones have new heads and the others still have valid
// tails, so the longest path through a change at the front between them is known in constant time.
#pragma once

#include <array>
#include <functional>

#include "solver/local_search/schedules/improver.hpp"
#include "solver/local_search/schedules/shop.hpp"

namespace utvpi::detail::solver {

class Sweeps {
 public:
  enum Direction : std::uint8_t { kForwards, kBackwards };
  /// Whether an operation may take a mode.
  using Permit = std::function<bool(std::uint32_t, std::uint32_t)>;

  Sweeps(const Shop& shop, std::uint64_t seed, Permit permit);

  /// Sequences each machine by this order, which must respect the time lags.
  void arrange(const std::vector<std::uint32_t>& order, const std::vector<std::uint32_t>& modes);
  /// In mean durations, about how much longer a change may make the paths through it.
  void set_temperature(double temperature);
  /// Sweeps backwards and then forwards, trying swaps of neighbours and transfers to other machines.
  void sweep_both_ways();

  /// The earliest start of the goal.
  [[nodiscard]] Weight cost() const { return cost_; }
  [[nodiscard]] Weight head(std::uint32_t operation) const {
    return operations_[operation].reach - operations_[operation].duration;
  }
  /// A topological order of the graph.
  [[nodiscard]] const std::vector<std::uint32_t>& order() const { return order_; }
  [[nodiscard]] const std::vector<std::uint32_t>& modes() const { return modes_; }

  std::int64_t work = 0;

 private:
  template <Direction, bool>
  class Sweep;

  static constexpr Weight kNoPath = SchedulingInstance::kNever;
  static constexpr Weight kNoRank = 4 * kNoPath;
  static constexpr std::size_t kAllowances = 256;

  // Paths count in the sweep's direction, so the heads of one sweep are the tails of the next.
  struct OperationState {
    Weight ready = kNoPath;     // the longest path to it by a time lag from a placed operation
    Weight ahead = kNoPath;     // the longest path onward from it that begins with a time lag
    Weight reach = kNoPath;     // once placed, head + duration; until then, duration + tail
    Weight rank = kNoRank;      // the key of the next sweep's order: max(head - reach, predecessors' ranks)
    Weight duration = 0;        // including its last wait for a calendar
    std::uint32_t next = 0;     // its machine successor or, once placed, its machine predecessor
    std::uint32_t waiting = 1;  // how many of its predecessors by time lags are not placed
    std::uint32_t machine = 0;
    std::uint32_t member = 0;
    Direction unplaced_in = kForwards;
    bool is_flexible = false;
  };
  /// The last operation that is placed on a machine, and the first that is not.
  struct Front {
    std::uint32_t behind;
    std::uint32_t ahead;
    Weight rank = kNoRank;
  };
  struct Placed {
    Weight rank;
    std::uint32_t operation;
  };

  void take_mode(std::uint32_t operation, std::uint32_t mode);
  void prepare(std::uint32_t operation, Direction direction);
  void turn_round(Direction ended);

  const Shop& shop_;
  RandomGenerator random_;
  Permit permit_;
  std::uint32_t sentinel_;  // a sentinel operation for "no neighbour", on no path
  bool is_plain_;           // it has no setups and no calendars
  double mean_duration_ = 0;
  Weight near_ = 0;                               // see `path_through`
  std::array<Weight, kAllowances> allowances_{};  // one is drawn for each change
  std::vector<OperationState> operations_;
  std::vector<Weight> releases_;
  std::vector<std::uint32_t> modes_;
  std::vector<Front> fronts_;         // by machine
  std::vector<std::uint32_t> order_;  // the next sweep takes it from the back
  std::vector<Placed> placed_;
  std::vector<std::uint32_t> buckets_;
  Weight origin_ = 0;  // about when the first work begins
  Weight cost_ = 0;
};

}  // namespace utvpi::detail::solver
