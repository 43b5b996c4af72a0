// Rectangles that may not overlap.
#pragma once

#include <array>
#include <set>

#include "solver/model/kind.hpp"

namespace utvpi::detail::solver::kinds {

/// Of any two rectangles, one ends before the other begins, along one of the two axes.
struct Diffn {
  std::array<Views, 2> begins;  // by axis
  std::array<Views, 2> sizes;

  [[nodiscard]] auto variables() const { return std::tie(begins, sizes); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    std::vector<Sides> all(begins[0].size());
    for (std::size_t i = 0; i < all.size(); ++i) {
      for (const int axis : {0, 1}) {
        const Wide begin = value_of(values, begins[axis][i]);
        all[i][axis] = {begin, begin + value_of(values, sizes[axis][i])};
      }
    }
    // The sweep cannot take a negative size, so such a rectangle is compared with every other.
    const auto is_inverted = [](const Sides& a) {
      return a[0].second < a[0].first || a[1].second < a[1].first;
    };
    for (const Sides& a : all) {
      const auto meets = [&](const Sides& b) { return overlap(a[0], b[0]) && overlap(a[1], b[1]); };
      if (is_inverted(a) && std::ranges::any_of(all, meets)) return false;
    }
    std::erase_if(all, is_inverted);
    return are_apart(all);
  }
  void encode(Encoder& encoder) const;

 private:
  using Side = std::pair<Wide, Wide>;  // its begin and end
  using Sides = std::array<Side, 2>;

  static bool overlap(Side a, Side b) { return a.second > b.first && b.second > a.first; }

  // A line sweeps along x. The rectangles that it cuts are apart along y, so a new one can only overlap a
  // neighbour.
  static bool are_apart(const std::vector<Sides>& all) {
    enum class Event : std::uint8_t { Leaves, HasNoWidth, Enters };
    std::vector<std::tuple<Wide, Event, Side>> events;
    for (const auto& [x, y] : all) {
      events.emplace_back(x.first, x.first == x.second ? Event::HasNoWidth : Event::Enters, y);
      if (x.first != x.second) events.emplace_back(x.second, Event::Leaves, y);
    }
    std::sort(events.begin(), events.end());
    std::multiset<Side> cut;
    for (const auto& [where, event, side] : events) {
      const auto above = cut.lower_bound(side);
      if (event == Event::Leaves) {
        cut.erase(above);
        continue;
      }
      if (above != cut.end() && side.second > above->first) return false;
      if (above != cut.begin() && std::prev(above)->second > side.first) return false;
      if (event == Event::Enters) cut.insert(above, side);
    }
    return true;
  }
};

}  // namespace utvpi::detail::solver::kinds
