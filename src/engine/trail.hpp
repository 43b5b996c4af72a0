// The bounds function rho, with the history that undoes and explains it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "engine/interruption.hpp"
#include "engine/node.hpp"

namespace utvpi::detail {

using EventIndex = std::int32_t;
inline constexpr EventIndex kNoEvent = -1;

/// An upper bound for each signed variable. The paper's rho(u) is the upper bound of -u.
template <class Value, class Reason>
class Trail {
 public:
  struct Event {
    Node node;
    EventIndex previous;  // the change before this one to the same node
    Value before;
    Value after;
    Reason reason;
  };

  /// Appends the next node.
  void add_node(Value upper) {
    upper_.push_back(upper);
    latest_.push_back(kNoEvent);
  }

  [[nodiscard]] std::size_t node_count() const { return upper_.size(); }
  [[nodiscard]] Value upper(Node node) const { return upper_[node]; }
  [[nodiscard]] const Value* rho() const { return upper_.data(); }
  [[nodiscard]] EventIndex size() const { return static_cast<EventIndex>(events_.size()); }
  [[nodiscard]] const Event& event(EventIndex index) const { return events_[index]; }
  [[nodiscard]] EventIndex latest(Node node) const { return latest_[node]; }

  void tighten(Node node, Value upper, const Reason& reason) {
    events_.push_back({node, latest_[node], upper_[node], upper, reason});
    latest_[node] = size() - 1;
    upper_[node] = upper;
  }

  void make_room(std::size_t events) { reserve_interruptibly(events_, events); }

  /// The event that first made `node <= value` hold, which it must; kNoEvent if it always did.
  [[nodiscard]] EventIndex cause(Node node, Value value) const {
    const EventIndex undone = oldest(node, [&](EventIndex index) { return events_[index].before <= value; });
    return undone == kNoEvent ? latest_[node] : events_[undone].previous;
  }

  /// The bound as it stood just before the event `moment`.
  [[nodiscard]] Value upper_before(Node node, EventIndex moment) const {
    const EventIndex undone = oldest(node, [&](EventIndex index) { return index >= moment; });
    return undone == kNoEvent ? upper_[node] : events_[undone].before;
  }

  /// Takes back all events from `size` on, newest first, and shows each to `undone`.
  template <class Undone>
  void undo(EventIndex size, Undone&& undone) {
    for (; this->size() > size; events_.pop_back()) {
      const Event& event = events_.back();
      upper_[event.node] = event.before;
      latest_[event.node] = event.previous;
      undone(event);
    }
  }

  void undo(EventIndex size) {
    undo(size, [](const Event& /*event*/) {});
  }

  /// Keeps the bounds and drops their history, when nothing will be undone or explained.
  void forget() {
    for (const Event& event : events_) latest_[event.node] = kNoEvent;
    events_.clear();
  }

 private:
  static constexpr int kShortWalk = 32;

  /// Of the node's events that are `late`, as all after a late one are; or kNoEvent.
  template <class Late>
  [[nodiscard]] EventIndex oldest(Node node, const Late& late) const {
    EventIndex found = kNoEvent;
    int steps = 0;
    for (EventIndex index = latest_[node]; index != kNoEvent && late(index);
         index = events_[found].previous) {
      found = index;
      if (++steps == kShortWalk) [[unlikely]]
        return oldest_by_bookmark(found, late);
    }
    return found;
  }

  // Bounds that crept leave long histories. They are explained newest first, so a walk can go on from the
  // last.
  template <class Late>
  [[gnu::noinline]] EventIndex oldest_by_bookmark(EventIndex found, Late late) const {
    bookmarks_.resize(upper_.size());
    const Node node = events_[found].node;
    EventIndex& mark = bookmarks_[node];
    if (mark >= found || events_[mark].node != node || !late(mark)) mark = found;
    found = mark;
    // The mark stays a little behind, since the next question may be about a slightly later event.
    for (int steps = 0; events_[found].previous != kNoEvent && late(events_[found].previous); ++steps) {
      found = events_[found].previous;
      if (steps >= kShortWalk) mark = events_[mark].previous;
    }
    return found;
  }

  std::vector<Value> upper_;
  std::vector<EventIndex> latest_;
  std::vector<Event> events_;
  mutable std::vector<EventIndex> bookmarks_;  // by node; any may be out of date
};

}  // namespace utvpi::detail
