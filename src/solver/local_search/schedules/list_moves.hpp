// Changes to a list of blocks that keep the links in order.
#pragma once

#include <algorithm>

#include "engine/graph.hpp"
#include "solver/local_search/schedules/improver.hpp"
#include "solver/local_search/schedules/serial_sgs.hpp"

namespace utvpi::detail::solver {

/// Each move returns the first place that it changed, or the size of the list.
class ListMoves {
 public:
  ListMoves(const SchedulingInstance& instance, const ActivityGroups& blocks)
      : block_of(instance.activities.size()), neighbours_(blocks.size()), marks_(blocks.size()) {
    for (std::uint32_t block = 0; block < blocks.size(); ++block) {
      for (const std::uint32_t activity : blocks[block]) block_of[activity] = block;
    }
    for (const SchedulingInstance::TimeLag& link : instance.min_lags) {
      if (block_of[link.earlier] == block_of[link.later]) continue;
      neighbours_.add_permanent(block_of[link.earlier], block_of[link.later]);
      neighbours_.add_permanent(block_of[link.later], block_of[link.earlier]);
    }
  }

  /// Takes `count` blocks from `first` on to a random place, no further away than `reach`.
  std::size_t shift(std::vector<std::uint32_t>& list, std::size_t first, std::size_t count, std::size_t reach,
                    RandomGenerator& random) {
    const auto [low, high] = room(list, first, count, reach);
    if (low == high) return list.size();
    std::size_t target = low + random.below(high - low);
    target += target >= first ? 1 : 0;
    const auto at = [&](std::size_t place) { return list.begin() + static_cast<std::ptrdiff_t>(place); };
    std::rotate(at(std::min(first, target)), at(target < first ? first : first + count),
                at(std::max(first, target) + count));
    return std::min(first, target);
  }

  std::size_t swap(std::vector<std::uint32_t>& list, std::size_t one, std::size_t reach,
                   RandomGenerator& random) {
    const auto [low, high] = room(list, one, 1, reach);
    const std::size_t other = low + random.below(high - low + 1);
    const auto [its_low, its_high] = room(list, other, 1, std::max(one, other) - std::min(one, other));
    if (other == one || one < its_low || one > its_high) return list.size();
    std::swap(list[one], list[other]);
    return std::min(one, other);
  }

  std::vector<std::uint32_t> block_of;  // by activity

 private:
  /// The places at which the first of them could stand.
  std::pair<std::size_t, std::size_t> room(const std::vector<std::uint32_t>& list, std::size_t first,
                                           std::size_t count, std::size_t reach) {
    ++mark_;
    for (std::size_t place = first; place < first + count; ++place) {
      for (const std::uint32_t block : neighbours_.out(list[place])) marks_[block] = mark_;
    }
    std::size_t low = first;
    std::size_t high = first;
    while (low > 0 && first - low < reach && marks_[list[low - 1]] != mark_) --low;
    while (high + count < list.size() && high - first < reach && marks_[list[high + count]] != mark_) ++high;
    return {low, high};
  }

  Graph<std::uint32_t> neighbours_;
  std::vector<std::uint64_t> marks_;
  std::uint64_t mark_ = 0;
};

}  // namespace utvpi::detail::solver
