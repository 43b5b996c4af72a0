// One thread's copies of the constraints, with their subscriptions and the propagation queues.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <memory>
#include <vector>

#include "engine/graph.hpp"
#include "solver/cdcl/problem.hpp"
#include "solver/support/parameters.hpp"

namespace utvpi::detail::solver {

class Propagators {
 public:
  Propagators(const Problem& problem, State& state, const Parameters& parameters);

  /// At a fixpoint of level 0. Returns the number by which to wake it.
  std::uint32_t add(std::unique_ptr<Constraint> constraint);
  void wake(std::uint32_t slot);
  /// Makes room for the state's new variables.
  void grow();

  /// Starts on the way to a new fixpoint.
  void begin_round() { ++round_; }
  /// Passes the new events on to those that subscribed.
  void dispatch();
  /// Runs woken constraints, cheapest first, until one sets a bound. Returns false on a conflict.
  bool run();
  [[nodiscard]] bool idle() const { return head_ == state_.trail().size() && waiting_ == 0; }

  void open_level() { checkpoints_.push_back(delivered_.size()); }
  /// Call it before the state goes back.
  void backtrack(std::uint32_t level);
  void rewind(EventIndex size) { head_ = std::min(head_, size); }

  void explain(const State::Past& past, Literal literal, std::uint32_t deferral, Literals& because) const;
  /// Whether the explanation reads so many bounds that nogood minimisation should not ask for it.
  [[nodiscard]] bool is_costly(std::uint32_t deferral) const {
    constexpr std::int64_t kMany = 100;
    const Slot& slot = slots_[state_.deferral(deferral).constraint];
    return slot.subscriptions > kMany && !slot.constraint->explains_briefly();
  }
  [[nodiscard]] const Constraint& behind(std::uint32_t deferral) const {
    return *slots_[state_.deferral(deferral).constraint].constraint;
  }
  [[nodiscard]] std::int64_t work() const { return work_; }
  [[nodiscard]] std::int64_t skipped_runs() const { return skipped_runs_; }

 private:
  class Subscriber;
  static constexpr std::uint32_t kNoItem = UINT32_MAX;
  static constexpr std::uint32_t kIfFixed = kNoItem - 1;

  struct Slot {
    std::unique_ptr<Constraint> constraint;
    Cost cost;
    bool redundant;
    bool queued = false;
    bool hears_undoing = false;
    std::int64_t subscriptions = 0;
    std::int64_t work_per_run = 0;
    std::int64_t round = 0;  // the last in which it ran
    std::int64_t runs = 0;   // in that round
    Wide tally = 0;
    Wide alarm = 0;
    std::vector<std::uint32_t> changes{};
    std::vector<std::uint8_t> changed{};  // by item

    void note(std::uint32_t item) {
      if (std::exchange(changed[item], 1) == 0) changes.push_back(item);
    }
  };
  struct Reader {
    std::uint32_t slot;
    std::uint32_t item;
  };
  struct Counter {
    Weight weight;
    std::uint32_t slot;
  };

  std::uint32_t take_next();

  State& state_;
  std::int64_t redundant_runs_;
  std::vector<Slot> slots_;
  Graph<Reader> readers_;
  Graph<Counter> counters_;
  std::vector<std::uint8_t> heard_;  // by node: whether it has a reader or a counter
  bool counts_ = false;
  std::array<std::deque<std::uint32_t>, 3> queues_;  // by cost
  std::size_t waiting_ = 0;
  std::vector<Reader> delivered_;  // tracked changes that runs have seen; backtracking lists them again
  std::vector<std::size_t> checkpoints_;
  EventIndex head_ = 0;
  std::int64_t round_ = 0;
  std::int64_t work_ = 0;
  std::int64_t skipped_runs_ = 0;
};

}  // namespace utvpi::detail::solver
