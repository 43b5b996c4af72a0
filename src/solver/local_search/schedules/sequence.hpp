// The tasks on one machine in order of time, with the setups between them.
#pragma once

#include <algorithm>
#include <vector>

#include "solver/structure/scheduling_instance.hpp"

namespace utvpi::detail::solver {

class Sequence {
 public:
  struct Booking {
    Weight begin;
    Weight end;
    std::uint32_t member;
  };

  /// The earliest start >= time that leaves room for the task and its setups, in a gap or at the end.
  Weight first_fit(const SchedulingInstance::Machine& machine, Weight time, Weight duration,
                   std::uint32_t member, std::int64_t& work) const {
    const std::size_t first = std::max(packed_, place_of(time));
    for (std::size_t next = first;; ++next) {
      Weight begin = time;
      if (next > 0)
        begin = std::max(time, bookings_[next - 1].end + machine.setup(bookings_[next - 1].member, member));
      if (next == bookings_.size() ||
          begin + duration + machine.setup(member, bookings_[next].member) <= bookings_[next].begin) {
        work += static_cast<std::int64_t>(next - first);
        return begin;
      }
    }
  }

  /// `opening` is the earliest time at which any task can begin on this machine.
  void add(Booking booking, Weight opening) {
    bookings_.insert(bookings_.begin() + static_cast<std::ptrdiff_t>(place_of(booking.begin)), booking);
    while (packed_ < bookings_.size() &&
           bookings_[packed_].begin <= (packed_ == 0 ? opening : bookings_[packed_ - 1].end))
      ++packed_;
  }

  [[nodiscard]] std::size_t size() const { return bookings_.size(); }

 private:
  /// How many tasks begin at or before `time`.
  [[nodiscard]] std::size_t place_of(Weight time) const {
    constexpr int kNear = 6;
    auto after = bookings_.end();
    for (int step = 0; step < kNear; ++step, --after) {
      if (after == bookings_.begin() || after[-1].begin <= time) return after - bookings_.begin();
    }
    return std::ranges::upper_bound(bookings_.begin(), after, time, {}, &Booking::begin) - bookings_.begin();
  }

  std::vector<Booking> bookings_;
  std::size_t packed_ = 0;  // this many at the front have no gap before them
};

}  // namespace utvpi::detail::solver
