// Arcs that depend on choices: each has a guard, and its ends may be selected from arrays, as in
// arrival[i] + travel <= arrival[next[i]]. The port of a time is that time.
#pragma once

#include "solver/local_search/timing/timing.hpp"

namespace utvpi::detail::solver::local {

struct SelectedArc {
  Affine early;  // the values of these two are times
  Affine late;
  Affine lag;
  Affine guard;
};

class SelectedArcs final : public TimeConstraint {
 public:
  /// `ends` has every time that can be selected.
  SelectedArcs(Timing& timing, std::vector<SelectedArc> arcs, const std::vector<TimeId>& ends)
      : TimeConstraint(timing),
        arcs_(std::move(arcs)),
        successors_(timing.size(), arcs_.size()),
        predecessors_(timing.size(), arcs_.size()),
        revisited_(arcs_.size()) {
    for (std::uint32_t number = 0; number < arcs_.size(); ++number) {
      const SelectedArc& arc = arcs_[number];
      for (const Affine part : {arc.early, arc.late, arc.lag, arc.guard}) timing.watch(part, this, number);
      changed(number);
    }
    for (const TimeId time : ends) timing.watch(time, this, time);
  }

  void moved(TimeId time, Weight before, Weight now) override {
    const Weight rise = before == kAbsent || now == kAbsent ? 0 : now - before;
    for_each(predecessors_, time, [&](const Arc& arc, Weight excess) {
      if (excess > 0) timing_.separate(arc.early, arc.late, excess);
      if (rise >= 0 && (rise == 0 || excess + rise >= 0)) timing_.free(arc.early, Direction::Later);
    });
    for_each(successors_, time, [&](const Arc& arc, Weight excess) {
      if (excess > 0) timing_.separate(arc.early, arc.late, excess);
      if (rise == 0 ? excess <= 0 : rise < 0 && excess - rise >= 0)
        timing_.free(arc.late, Direction::Earlier);
    });
  }

  // The arc is reviewed once its early end has settled, which may be about to slide.
  void changed(std::uint32_t number) override {
    const SelectedArc& arc = arcs_[number];
    Network& network = timing_.network;
    Weight early = network.value(arc.early);
    Weight late = network.value(arc.late);
    if (early == kAbsent || late == kAbsent || network.value(arc.guard) != 1)
      early = late = TrailedLists::kNone;
    const Weight old_early = successors_.list_of(number);
    const Weight old_late = predecessors_.list_of(number);
    if (old_early != early || old_late != late) {
      network.work += 10;
      successors_.move(network.trail, number, early);
      predecessors_.move(network.trail, number, late);
      if (old_early != TrailedLists::kNone) timing_.free(old_early, Direction::Later);
      if (old_late != TrailedLists::kNone) timing_.free(old_late, Direction::Earlier);
    }
    if (early == TrailedLists::kNone || timing_.value(early) == kAbsent || timing_.value(late) == kAbsent)
      return;
    if (std::exchange(revisited_[number], timing_.epoch()) != timing_.epoch())
      timing_.revisit_at(timing_.value(early), this, number);
  }

  void revisit(std::uint32_t number) override {
    revisited_[number] = 0;
    timing_.allow_event();
    if (successors_.list_of(number) != TrailedLists::kNone) timing_.review(present_form(number));
  }

  void limit(TimeId time, Slack& slack) const override {
    const bool is_earlier = slack.direction == Direction::Earlier;
    for_each(is_earlier ? predecessors_ : successors_, time, [&](const Arc& arc, Weight excess) {
      if (arc.early != arc.late) slack.limit(-excess, is_earlier ? arc.early : arc.late);
    });
  }

  [[nodiscard]] Weight fit(TimeId time, Weight from) const override {
    for (Weight each = predecessors_.first(time); each != TrailedLists::kNone;
         each = predecessors_.next(each))
      from = std::max(from, timing_.at({present_form(each).early, arcs_[each].lag}));
    return from;
  }

 private:
  [[nodiscard]] Arc present_form(Weight number) const {
    return {static_cast<TimeId>(successors_.list_of(number)),
            static_cast<TimeId>(predecessors_.list_of(number)), arcs_[number].lag};
  }

  /// Calls `visit` with each arc in the time's list that is wholly present, and with its excess.
  template <class Visit>
  void for_each(const TrailedLists& lists, TimeId time, Visit visit) const {
    for (Weight each = lists.first(time); each != TrailedLists::kNone; each = lists.next(each)) {
      timing_.network.work += 3;
      const Arc arc = present_form(each);
      if (const Weight excess = timing_.excess(arc); excess != kAbsent) visit(arc, excess);
    }
  }

  std::vector<SelectedArc> arcs_;
  TrailedLists successors_;  // by time, the arcs in force that begin there
  TrailedLists predecessors_;
  std::vector<std::uint64_t> revisited_;  // by arc, the epoch in which it waits for a review
};

}  // namespace utvpi::detail::solver::local
