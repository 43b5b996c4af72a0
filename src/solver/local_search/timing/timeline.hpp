// A doubly linked list of events in order of time. A change costs as many steps as the events that it passes,
// whatever the horizon.
#pragma once

#include <bit>

#include "solver/local_search/expressions/network.hpp"

namespace utvpi::detail::solver::local {

class Timeline {
 public:
  struct Event {
    Weight time = kAbsent;  // while it is not in the list
    Weight payload = 0;
    Weight previous = 0;
    Weight next = 0;
  };
  static constexpr Weight kNever = 4 * kLargest;

  /// `spacing` is about how far apart events lie.
  Timeline(Network& network, std::size_t events, Weight spacing)
      : network_(network),
        head_(static_cast<Weight>(events)),
        events_(events + 2),
        hints_(std::bit_ceil(events), head_),
        shift_(std::bit_width(static_cast<std::uint64_t>(spacing)) + 1),
        finger_(head_) {
    events_[head()] = {-kNever, 0, head(), tail()};
    events_[tail()] = {kNever, 0, head(), tail()};
  }

  /// The two sentinels.
  [[nodiscard]] Weight head() const { return head_; }
  [[nodiscard]] Weight tail() const { return head_ + 1; }
  [[nodiscard]] bool is_sentinel(Weight event) const { return event >= head_; }
  [[nodiscard]] bool has(Weight event) const { return events_[event].time != kAbsent; }
  Event& operator[](Weight event) { return events_[event]; }
  const Event& operator[](Weight event) const { return events_[event]; }

  /// The last event that is no later than that. The walk starts where an earlier one ended.
  [[nodiscard]] Weight locate(Weight time) const {
    Weight& hint = hints_[static_cast<std::uint64_t>(time >> shift_) & (hints_.size() - 1)];
    const auto distance = [&](Weight event) {
      return has(event) ? std::abs(events_[event].time - time) : 2 * kNever;
    };
    Weight event = events_[tail()].previous;
    for (const Weight other : {hint, finger_}) event = distance(other) < distance(event) ? other : event;
    std::int64_t steps = 4;
    for (; events_[event].time > time; ++steps) event = events_[event].previous;
    for (; events_[events_[event].next].time <= time; ++steps) event = events_[event].next;
    network_.work += steps;
    return hint = finger_ = event;
  }

  void link_after(Weight previous, Weight event) {
    const Weight next = events_[previous].next;
    write(events_[event].previous, previous);
    write(events_[event].next, next);
    write(events_[previous].next, event);
    write(events_[next].previous, event);
  }
  /// The event keeps its time and its own links.
  void unlink(Weight event) {
    write(events_[events_[event].previous].next, events_[event].next);
    write(events_[events_[event].next].previous, events_[event].previous);
  }
  void write(Weight& place, Weight value) { network_.trail.write(place, value); }

 private:
  Network& network_;
  Weight head_;
  std::vector<Event> events_;
  mutable std::vector<Weight> hints_;  // by a hash of the time. They may be out of date.
  int shift_;
  mutable Weight finger_;
};

}  // namespace utvpi::detail::solver::local
