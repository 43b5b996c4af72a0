#include "propagators/replay.hpp"

namespace utvpi::detail {

void Replay::descend() {
  if (spares_.empty()) spares_.emplace_back();
  place_->position.descend(std::move(spares_.back()));
  spares_.pop_back();
  place_->exclusive = true;
  enter(place_->position.record());
}

void Replay::travel() {
  Position::Record* record = place_->position.record();
  while (record != nullptr &&
         (record->depth >= path_.size() || path_[record->depth].position.record() != record)) {
    descent_.push_back(record);
    record = record->parent;
  }

  const std::size_t kept = record == nullptr ? 0 : record->depth + 1;
  if (kept < path_.size()) {
    graph_.undo(path_[kept].before);
    constexpr std::size_t kMostSpares = 16;
    for (; path_.size() > kept; path_.pop_back()) {
      if (spares_.size() == kMostSpares) continue;
      if (auto spare = path_.back().position.recycle()) spares_.push_back(std::move(spare));
    }
  }

  // Another thread may have added steps to the ancestor since this one saw it.
  if (!path_.empty()) replay();
  for (; !descent_.empty(); descent_.pop_back()) {
    enter(descent_.back());
    replay();
  }
}

void Replay::replay() {
  Stop& stop = path_.back();
  const std::vector<Position::Step>& steps = stop.position.record()->steps;
  for (; stop.applied < steps.size(); ++stop.applied) {
    const Position::Step& step = steps[stop.applied];
    if (step.q == kNoNode) {
      graph_.redo(step.p);
    } else {
      graph_.redo(step);
    }
  }
}

}  // namespace utvpi::detail
