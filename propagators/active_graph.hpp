// One thread's picture of the arcs and guards in force, moved from space to space by undo and replay.
#pragma once

#include <cstdint>
#include <vector>

#include "propagators/network.hpp"
#include "propagators/position.hpp"

namespace utvpi::detail {

/// What a space keeps in place of a graph.
struct Place {
  Position position;
  bool exclusive = false;  // no clone shares the position, so steps may be added to it
};

class ActiveGraph {
 public:
  explicit ActiveGraph(const Network& network);

  /// Undoes to the common ancestor and replays down. Later steps are recorded in `place`.
  void move_to(Place& place) {
    place_ = &place;
    const Position::Record* target = place.position.record();
    if (path_.empty() || path_.back().position.record() != target ||
        path_.back().applied != target->steps.size()) {
      travel();
    }
  }

  [[nodiscard]] Overlay<PackedArc> graph() const { return {network_.always(), activated_}; }
  [[nodiscard]] bool decided(Guard guard) const { return decided_[variable_of(guard)] != 0; }

  void decide(Guard guard) {
    record({guard, kNoNode, 0});
    mark_decided(guard);
  }

  /// Records the inequality. The caller then adds its two arcs, so that it can repair bounds in between.
  void announce(const Inequality& inequality) { record(inequality); }
  void add_arc(Node from, Node to, Weight weight) { activated_.add(from, {weight, to}); }

  /// Adds the constraints that still matter here, to build a larger network.
  void add_remaining(Constraints& constraints) const;

 private:
  struct Stop {
    Position position;
    std::size_t applied;  // how many of its steps
    std::size_t arcs;     // the checkpoints from before its first step
    std::size_t decisions;
  };

  void travel();
  void enter(Position::Record* record);
  void replay();

  void record(const Position::Step& step) {
    if (!place_->exclusive) {
      place_->position.descend();
      place_->exclusive = true;
      enter(place_->position.record());
    }
    place_->position.record()->steps.push_back(step);
    ++path_.back().applied;
  }

  void mark_decided(Guard guard) {
    decided_[variable_of(guard)] = 1;
    decisions_.push_back(variable_of(guard));
  }

  const Network& network_;
  Graph<PackedArc> activated_;
  std::vector<std::uint8_t> decided_;
  std::vector<std::uint32_t> decisions_;
  std::vector<Stop> path_;  // from the root down
  std::vector<Position::Record*> descent_;
  Place* place_ = nullptr;
};

}  // namespace utvpi::detail
