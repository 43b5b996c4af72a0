// All propagation, run to a common fixpoint, and the explanation of whatever it derived.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <memory>
#include <vector>

#include "engine/graph.hpp"
#include "learning/clauses.hpp"
#include "learning/edges.hpp"
#include "learning/propagator.hpp"

namespace utvpi::detail::learning {

/// Thrown when bounds creep round a cycle of sums, and the trail would take all memory.
struct TrailOverflow {};

class Inference {
 public:
  explicit Inference(const Problem& problem);

  /// Reaches the first fixpoint. These return false on a conflict, which `State::failure` describes.
  bool load();
  bool propagate();

  void open_level() {
    state.open_level();
    edges.open_level();
  }

  template <class Undone>
  void backtrack(std::uint32_t level, Undone&& undone) {
    if (level >= state.level()) return;
    state.backtrack(level, undone);
    edges.backtrack(level);
    rewind();
    for (std::deque<std::uint32_t>& queue : queues_) {
      for (; !queue.empty(); queue.pop_back()) slots_[queue.back()].queued = false;
    }
  }

  /// Appends literals that held before `moment` and imply `literal`, which `reason` gave or made stronger.
  void explain(Literal literal, Reason reason, EventIndex moment, Literals& because) const;

  /// A count that grows in step with the time spent, and is the same on every run.
  [[nodiscard]] std::int64_t work() const { return work_ + clauses.work() + edges.work(); }

  State state;
  Clauses clauses;
  Edges edges;

 private:
  struct Slot {
    std::unique_ptr<Propagator> propagator;
    std::size_t queue;
    std::int64_t cost;
    bool queued = false;
  };

  void wake(std::uint32_t propagator);
  void rewind();

  const Problem& problem_;
  std::vector<Slot> slots_;
  Graph<std::uint32_t> readers_;                     // the propagators that read each node
  std::array<std::deque<std::uint32_t>, 3> queues_;  // cheapest first
  EventIndex head_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace utvpi::detail::learning
