// Sets of integers as sorted ranges.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <vector>

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

inline Ranges intersection(const Ranges& a, const Ranges& b) {
  Ranges common;
  for (auto i = a.begin(), j = b.begin(); i != a.end() && j != b.end();) {
    const Range overlap{std::max(i->min, j->min), std::min(i->max, j->max)};
    if (overlap.min <= overlap.max) common.push_back(overlap);
    ++(i->max < j->max ? i : j);
  }
  return common;
}

/// Of ranges in any order, which may overlap.
inline Ranges union_of(Ranges parts) {
  std::sort(parts.begin(), parts.end(), [](Range a, Range b) { return a.min < b.min; });
  Ranges all;
  for (const Range part : parts) {
    if (all.empty() || part.min > all.back().max + 1) all.push_back(part);
    all.back().max = std::max(all.back().max, part.max);
  }
  return all;
}

inline Ranges difference(const Ranges& a, const Ranges& b) {
  Ranges rest;
  auto cut = b.begin();
  for (Range range : a) {
    while (cut != b.end() && cut->max < range.min) ++cut;
    for (auto next = cut; next != b.end() && next->min <= range.max; ++next) {
      if (range.min < next->min) rest.push_back({range.min, next->min - 1});
      range.min = next->max + 1;
    }
    if (range.min <= range.max) rest.push_back(range);
  }
  return rest;
}

inline Integer finite_magnitude(Range range) {
  return std::max(range.min == -kEndless ? 0 : std::abs(range.min),
                  range.max == kEndless ? 0 : std::abs(range.max));
}

inline Wide member_count(const Ranges& ranges) {
  Wide count = 0;
  for (const Range range : ranges) count += Wide{range.max} - range.min + 1;
  return count;
}

inline bool contains(const Ranges& ranges, Integer member) {
  const auto found = std::partition_point(ranges.begin(), ranges.end(),
                                          [member](Range range) { return range.max < member; });
  return found != ranges.end() && found->min <= member;
}

inline bool covers(const Ranges& ranges, Range part) {
  const auto found = std::lower_bound(ranges.begin(), ranges.end(), part.min,
                                      [](Range range, Integer value) { return range.max < value; });
  return found != ranges.end() && found->min <= part.min && part.max <= found->max;
}

inline bool covers(const Ranges& ranges, const Ranges& parts) {
  if (parts.empty() || covers(ranges, Range{parts.front().min, parts.back().max})) return true;
  return std::all_of(parts.begin(), parts.end(), [&](Range part) { return covers(ranges, part); });
}

}  // namespace utvpi::detail::flatzinc
