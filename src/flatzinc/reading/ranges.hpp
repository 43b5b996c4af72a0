// Sets of integers as sorted ranges.
#pragma once

#include <algorithm>
#include <vector>

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

inline Ranges ranges_of(std::vector<int> members) {
  std::sort(members.begin(), members.end());
  Ranges ranges;
  for (const int member : members) {
    if (ranges.empty() || member > ranges.back().max + 1) ranges.push_back({member, member});
    ranges.back().max = member;
  }
  return ranges;
}

inline Ranges intersection(const Ranges& a, const Ranges& b) {
  Ranges common;
  for (auto i = a.begin(), j = b.begin(); i != a.end() && j != b.end();) {
    const Range overlap{std::max(i->min, j->min), std::min(i->max, j->max)};
    if (overlap.min <= overlap.max) common.push_back(overlap);
    ++(i->max < j->max ? i : j);
  }
  return common;
}

inline bool covers(const Ranges& ranges, Range part) {
  const auto found = std::lower_bound(ranges.begin(), ranges.end(), part.min,
                                      [](Range range, int value) { return range.max < value; });
  return found != ranges.end() && found->min <= part.min && part.max <= found->max;
}

inline bool covers(const Ranges& ranges, const Ranges& parts) {
  return std::all_of(parts.begin(), parts.end(), [&](Range part) { return covers(ranges, part); });
}

}  // namespace utvpi::detail::flatzinc
