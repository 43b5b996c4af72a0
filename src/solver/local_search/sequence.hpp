// The tasks on one machine in order of time, with the setups between them.
#pragma once

#include <algorithm>
#include <vector>

#include "solver/structure/scheduling_instance.hpp"

namespace utvpi::detail::solver {

class Sequence {
 public:
  struct Stay {
    Weight begin;
    Weight end;
    std::uint32_t member;
  };

  /// The first time from this one on at which a gap, or the end, has room.
  Weight first_fit(const SchedulingInstance::Machine& machine, Weight time, Weight duration,
                   std::uint32_t member, std::int64_t& work) const {
    const std::size_t first = std::max(packed_, place_of(time));
    for (std::size_t next = first;; ++next) {
      const Weight begin =
          next == 0 ? time
                    : std::max(time, stays_[next - 1].end + machine.setup(stays_[next - 1].member, member));
      if (next == stays_.size() ||
          begin + duration + machine.setup(member, stays_[next].member) <= stays_[next].begin) {
        work += static_cast<std::int64_t>(next - first);
        return begin;
      }
    }
  }

  /// Nothing can begin before `opening`.
  void add(Stay stay, Weight opening) {
    stays_.insert(stays_.begin() + static_cast<std::ptrdiff_t>(place_of(stay.begin)), stay);
    while (packed_ < stays_.size() &&
           stays_[packed_].begin <= (packed_ == 0 ? opening : stays_[packed_ - 1].end))
      ++packed_;
  }

  [[nodiscard]] std::size_t size() const { return stays_.size(); }

 private:
  /// How many begin by that time.
  [[nodiscard]] std::size_t place_of(Weight time) const {
    constexpr int kNear = 6;
    auto after = stays_.end();
    for (int step = 0; step < kNear; ++step, --after) {
      if (after == stays_.begin() || after[-1].begin <= time) return after - stays_.begin();
    }
    return std::partition_point(stays_.begin(), after,
                                [time](const Stay& each) { return each.begin <= time; }) -
           stays_.begin();
  }

  std::vector<Stay> stays_;
  std::size_t packed_ = 0;  // the first few leave no gap
};

}  // namespace utvpi::detail::solver
