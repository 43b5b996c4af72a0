// The free capacity of several cumulative resources over time, in one word so one subtraction tests all.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "engine/node.hpp"

namespace utvpi::detail::solver {

class Timeline {
 public:
  /// A bit field for each resource. Above each is a guard bit, which subtracting too much would clear.
  using Amounts = std::uint64_t;

  Timeline(Amounts capacities, Amounts guards)
      : steps_{{-kForever, capacities | guards}, {kForever, 0}}, guards_(guards) {}

  /// The earliest start >= time at which the demand fits for the whole duration.
  Weight first_fit(Weight time, Weight duration, Amounts demand, std::int64_t& work) const {
    const Step* const first = &steps_[step_at(time)];
    const Step* step = first;
    for (; step->time < time + duration; ++step)
      time = ((step->left - demand) & guards_) == guards_ ? time : step[1].time;
    work += step - first;
    return time;
  }

  /// The demand must fit.
  void take(Weight begin, Weight end, Amounts demand) {
    if (begin == end) return;
    const std::size_t first = split(step_at(begin), begin);
    std::size_t last = first;
    for (; steps_[last + 1].time < end; ++last) steps_[last].left -= demand;
    const std::size_t after = split(steps_[last + 1].time == end ? last + 1 : last, end);
    steps_[last].left -= demand;
    for (const std::size_t index : {after, first}) {
      if (steps_[index].left == steps_[index - 1].left)
        steps_.erase(steps_.begin() + static_cast<std::ptrdiff_t>(index));
    }
  }

  [[nodiscard]] std::size_t size() const { return steps_.size(); }

 private:
  static constexpr Weight kForever = std::numeric_limits<Weight>::max();

  struct Step {
    Weight time;
    Amounts left;  // until the next step
  };

  // Most tasks are placed near the end.
  [[nodiscard]] std::size_t step_at(Weight time) const {
    constexpr std::size_t kNear = 8;
    std::size_t first =
        steps_.size() > kNear && steps_[steps_.size() - kNear].time <= time ? steps_.size() - kNear : 0;
    for (std::size_t count = steps_.size() - first; count > 1; count -= count / 2)
      first += steps_[first + count / 2].time <= time ? count / 2 : 0;
    return first;
  }

  std::size_t split(std::size_t index, Weight time) {
    if (steps_[index].time == time) return index;
    steps_.insert(steps_.begin() + static_cast<std::ptrdiff_t>(index) + 1, {time, steps_[index].left});
    return index + 1;
  }

  std::vector<Step> steps_;
  Amounts guards_;
};

}  // namespace utvpi::detail::solver
