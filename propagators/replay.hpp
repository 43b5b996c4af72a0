// Moves one thread's graph from space to space, by undoing its trail and taking steps again.
#pragma once

#include <vector>

#include "engine/guarded_graph.hpp"
#include "propagators/position.hpp"

namespace utvpi::detail {

/// What a space keeps in place of a graph.
struct Place {
  Position position;
  bool exclusive = false;  // no clone shares the position, so steps may be added to it
};

class Replay {
 public:
  explicit Replay(GuardedGraph<PackedArc>& graph) : graph_(graph) {}

  /// Undoes to the common ancestor and replays down. Later steps are recorded in `place`.
  void move_to(Place& place) {
    place_ = &place;
    const Position::Record* target = place.position.record();
    if (path_.empty() || path_.back().position.record() != target ||
        path_.back().applied != target->steps.size()) {
      travel();
    }
  }

  /// Call these just before the graph takes the step.
  void record(Guard guard) { record(Position::Step{guard, kNoNode, 0}); }
  void record(const Position::Step& step) {
    if (!place_->exclusive) descend();
    place_->position.record()->steps.push_back(step);
    ++path_.back().applied;
  }

 private:
  struct Stop {
    Position position;
    std::size_t applied;                         // how many of its steps
    GuardedGraph<PackedArc>::Checkpoint before;  // its first step
  };

  void descend();
  void travel();
  void enter(Position::Record* record) { path_.push_back({Position(record), 0, graph_.checkpoint()}); }
  void replay();

  GuardedGraph<PackedArc>& graph_;
  std::vector<Stop> path_;  // from the root down
  std::vector<Position::Record*> descent_;
  std::vector<std::unique_ptr<Position::Record>> spares_;
  Place* place_ = nullptr;
};

}  // namespace utvpi::detail
