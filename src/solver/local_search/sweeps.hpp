// An arrangement of a shop that changes while its times are worked out. A *sweep* places the operations from
// one end of time to the other. The times behind it are new and the paths ahead of it still hold, so the
// longest path through a change at its front is known at once.
#pragma once

#include <array>
#include <functional>

#include "solver/local_search/improver.hpp"
#include "solver/local_search/shop.hpp"

namespace utvpi::detail::solver {

class Sweeps {
 public:
  enum Direction : std::uint8_t { kForwards, kBackwards };
  /// Whether an operation may take a way.
  using Permit = std::function<bool(std::uint32_t, std::uint32_t)>;

  Sweeps(const Shop& shop, std::uint64_t seed, Permit permit);

  /// Runs each machine in this order, which must be one that the links allow.
  void arrange(const std::vector<std::uint32_t>& order, const std::vector<std::uint32_t>& modes);
  /// In mean durations, about how much longer a change may make the paths through it.
  void set_temperature(double temperature);
  /// Sweeps backwards and then forwards. On the way it swaps neighbours, and takes operations to other
  /// machines.
  void stir();

  /// The earliest start of the goal.
  [[nodiscard]] Weight cost() const { return cost_; }
  [[nodiscard]] Weight head(std::uint32_t operation) const {
    return operations_[operation].reach - operations_[operation].duration;
  }
  /// One that the links and the machines allow.
  [[nodiscard]] const std::vector<std::uint32_t>& order() const { return order_; }
  [[nodiscard]] const std::vector<std::uint32_t>& modes() const { return modes_; }

  std::int64_t work = 0;

 private:
  template <Direction, bool>
  class Sweep;

  static constexpr Weight kNoPath = SchedulingInstance::kNever;
  static constexpr Weight kNoRank = 4 * kNoPath;
  static constexpr std::size_t kAllowances = 256;

  // Paths count from where a sweep began. What one sweep leaves behind lies ahead of the next.
  struct Operation {
    Weight ready = kNoPath;     // the longest path to it through links, so far
    Weight ahead = kNoPath;     // the longest from it through links
    Weight reach = kNoPath;     // with it: to its far end once it is placed, and until then from its near end
    Weight rank = kNoRank;      // no less than that of what is placed before it
    Weight duration = 0;        // with its latest wait for a calendar
    std::uint32_t next = 0;     // on its machine: ahead of it, and behind it once it is placed
    std::uint32_t waiting = 1;  // for so many links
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
  std::uint32_t nobody_;  // one past the operations, with times that never matter
  bool is_plain_;         // it has no setups and no calendars
  double mean_duration_ = 0;
  Weight near_ = 0;                               // paths that differ by less count as longer than either
  std::array<Weight, kAllowances> allowances_{};  // one is drawn for each change
  std::vector<Operation> operations_;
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
