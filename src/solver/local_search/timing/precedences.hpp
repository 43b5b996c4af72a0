// The arcs that always hold, between given times. The port of a time is that time.
#pragma once

#include "solver/local_search/timing/timing.hpp"

namespace utvpi::detail::solver::local {

class Precedences final : public TimeConstraint {
 public:
  Precedences(Timing& timing, const std::vector<Arc>& arcs) : TimeConstraint(timing), arcs_(arcs) {
    Grouped<Arc>::Entries by_early;
    Grouped<Arc>::Entries by_late;
    for (std::uint32_t number = 0; number < arcs.size(); ++number) {
      by_early.emplace_back(arcs[number].early, arcs[number]);
      by_late.emplace_back(arcs[number].late, arcs[number]);
      timing.watch(arcs[number].lag, this, number);
    }
    successors_ = {timing.size(), by_early};
    predecessors_ = {timing.size(), by_late};
    for (TimeId time = 1; time < timing.size(); ++time) {
      if (!successors_[time].empty() || !predecessors_[time].empty()) timing.watch(time, this, time);
    }
  }

  // A time that is lifted frees none, or they would slide into its place and have to be pushed back.
  void moved(TimeId time, Weight before, Weight now) override {
    if (now == kAbsent) return;
    const bool is_new = before == kAbsent;
    if (is_new || now < before || !timing_.is_regular()) {
      timing_.network.work += 2 * std::ssize(predecessors_[time]);
      for (const Arc& arc : predecessors_[time])
        follow(arc, is_new ? kLargest : now - before, arc.early, Direction::Later);
    }
    timing_.network.work += 2 * std::ssize(successors_[time]);
    for (const Arc& arc : successors_[time])
      follow(arc, is_new ? kLargest : before - now, arc.late, Direction::Earlier);
  }

  void changed(std::uint32_t arc) override { timing_.review(arcs_[arc]); }

  void limit(TimeId time, Slack& slack) const override {
    const bool is_earlier = slack.direction == Direction::Earlier;
    for (const Arc& arc : is_earlier ? predecessors_[time] : successors_[time]) {
      timing_.network.work += 2;
      const Weight excess = timing_.excess(arc);
      if (excess != kAbsent) slack.limit(-excess, is_earlier ? arc.early : arc.late);
    }
  }

  [[nodiscard]] Weight fit(TimeId time, Weight from) const override {
    timing_.network.work += 2 * std::ssize(predecessors_[time]);
    for (const Arc& arc : predecessors_[time]) from = std::max(from, timing_.at({arc.early, arc.lag}));
    return from;
  }

 private:
  /// The arc's slack has grown by `gained`. If it had none before, its other end is free to go that way.
  void follow(const Arc& arc, Weight gained, TimeId other, Direction direction) {
    const Weight excess = timing_.excess(arc);
    if (excess == kAbsent) return;
    if (excess > 0) timing_.separate(arc.early, arc.late, excess);
    if (gained > 0 && excess + gained >= 0 && (excess < 0 || gained < kLargest))
      timing_.free(other, direction);
  }

  std::vector<Arc> arcs_;
  Grouped<Arc> successors_;
  Grouped<Arc> predecessors_;
};

}  // namespace utvpi::detail::solver::local
