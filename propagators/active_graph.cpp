#include "propagators/active_graph.hpp"

namespace utvpi::detail {

ActiveGraph::ActiveGraph(const Network& network)
    : network_(network), activated_(network.node_count()), decided_(network.boolean_count()) {}

void ActiveGraph::travel() {
  Position::Record* record = place_->position.record();
  while (record != nullptr &&
         (record->depth >= path_.size() || path_[record->depth].position.record() != record)) {
    descent_.push_back(record);
    record = record->parent;
  }

  const std::size_t kept = record == nullptr ? 0 : record->depth + 1;
  if (kept < path_.size()) {
    activated_.undo(path_[kept].arcs);
    for (; decisions_.size() > path_[kept].decisions; decisions_.pop_back()) decided_[decisions_.back()] = 0;
    while (path_.size() > kept) path_.pop_back();
  }

  // Another thread may have added steps to the ancestor since this one saw it.
  if (!path_.empty()) replay();
  for (; !descent_.empty(); descent_.pop_back()) {
    enter(descent_.back());
    replay();
  }
}

void ActiveGraph::enter(Position::Record* record) {
  path_.push_back({Position(record), 0, activated_.checkpoint(), decisions_.size()});
}

void ActiveGraph::replay() {
  Stop& stop = path_.back();
  const std::vector<Position::Step>& steps = stop.position.record()->steps;
  for (; stop.applied < steps.size(); ++stop.applied) {
    const auto [p, q, d] = steps[stop.applied];
    if (q == kNoNode) {
      mark_decided(p);
    } else {
      add_arc(opposite(q), p, d);
      add_arc(opposite(p), q, d);
    }
  }
}

void ActiveGraph::add_remaining(Constraints& constraints) const {
  constraints.surplus.resize(constraints.integers);
  for (std::size_t variable = 0; variable < network_.surplus().size(); ++variable) {
    constraints.surplus[variable] += network_.surplus()[variable];
  }
  for (Node from = 0; from < network_.node_count(); ++from) {
    graph().each_arc(from, [&](const PackedArc& arc) {
      if (arc.to < opposite(from)) constraints.always.push_back({arc.to, opposite(from), arc.weight});
      return true;
    });
  }
  for (std::uint32_t boolean = 0; boolean < network_.boolean_count(); ++boolean) {
    if (decided(plus(boolean))) continue;
    const auto when_true = network_.guarded(plus(boolean));
    const auto when_false = network_.guarded(minus(boolean));
    if (boolean >= network_.visible_booleans()) {
      constraints.either.emplace_back(when_true.front().inequality, when_false.front().inequality);
    } else {
      constraints.conditional.insert(constraints.conditional.end(), when_true.begin(), when_true.end());
      constraints.conditional.insert(constraints.conditional.end(), when_false.begin(), when_false.end());
    }
  }
}

}  // namespace utvpi::detail
