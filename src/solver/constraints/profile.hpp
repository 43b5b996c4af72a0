// The resource profile of time-tabling: the sum of the tasks' compulsory parts over time.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "engine/interruption.hpp"
#include "engine/node.hpp"

namespace utvpi::detail::solver {

/// A sum of blocks. Every end of a block is a step, so a segment lies wholly inside a block or outside it.
class Profile {
 public:
  struct Segment {
    Weight begin;
    Weight end;
    Weight height;
  };

  void add(Weight begin, Weight end, Weight height) {
    std::size_t index = pin(begin);
    for (const std::size_t last = pin(end); index < last; ++index) steps_[index].height += height;
  }

  /// Starts again with these blocks. Where many change, that is cheaper than moving the steps for each.
  void assign(const std::vector<Segment>& blocks) {
    std::vector<std::pair<Weight, Weight>> jumps;
    for (const auto& [begin, end, height] : blocks)
      jumps.insert(jumps.end(), {{begin, height}, {end, -height}});
    std::sort(jumps.begin(), jumps.end(), interruptible());
    steps_.clear();
    Weight height = 0;
    for (const auto& [time, jump] : jumps) {
      if (steps_.empty() || steps_.back().time != time) steps_.push_back({time, 0, 0});
      height += jump;
      steps_.back().height = height;
      ++steps_.back().pins;
    }
  }

  /// The block must have been added.
  void remove(Weight begin, Weight end, Weight height) {
    const std::size_t first = steps_up_to(begin) - 1;
    std::size_t last = first;
    for (; steps_[last].time < end; ++last) steps_[last].height -= height;
    for (const std::size_t index : {last, first}) {
      if (--steps_[index].pins == 0) steps_.erase(steps_.begin() + static_cast<std::ptrdiff_t>(index));
    }
  }

  /// Segments are numbered in order of time.
  [[nodiscard]] std::size_t size() const { return steps_.empty() ? 0 : steps_.size() - 1; }
  [[nodiscard]] Segment operator[](std::size_t index) const {
    return {steps_[index].time, steps_[index + 1].time, steps_[index].height};
  }
  [[nodiscard]] std::size_t first_ending_after(Weight time) const {
    return std::max<std::size_t>(steps_up_to(time), 1) - 1;
  }
  [[nodiscard]] std::size_t count_beginning_before(Weight time) const {
    return std::min(steps_up_to(time - 1), size());
  }

 private:
  struct Step {
    Weight time;
    Weight height;       // until the next step
    std::uint32_t pins;  // how many blocks begin or end here
  };

  // A branch-free binary search, since the comparisons are unpredictable.
  [[nodiscard]] std::size_t steps_up_to(Weight time) const {
    if (steps_.empty()) return 0;
    std::size_t first = 0;
    for (std::size_t count = steps_.size(); count > 1; count -= count / 2)
      first += steps_[first + count / 2].time <= time ? count / 2 : 0;
    return first + (steps_[first].time <= time ? 1 : 0);
  }

  std::size_t pin(Weight time) {
    const std::size_t next = steps_up_to(time);
    if (next > 0 && steps_[next - 1].time == time) {
      ++steps_[next - 1].pins;
      return next - 1;
    }
    steps_.insert(steps_.begin() + static_cast<std::ptrdiff_t>(next),
                  {time, next > 0 ? steps_[next - 1].height : 0, 1});
    return next;
  }

  std::vector<Step> steps_;
};

}  // namespace utvpi::detail::solver
