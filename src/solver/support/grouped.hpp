// Many short lists in one array (compressed sparse rows).
#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "engine/interruption.hpp"

namespace utvpi::detail::solver {

template <class Item>
class Grouped {
 public:
  using Entries = std::vector<std::pair<std::uint32_t, Item>>;  // each item with the number of its list

  Grouped() = default;
  /// A list has its items in the order given.
  Grouped(std::size_t lists, const Entries& entries) : starts_(lists + 2), items_(entries.size()) {
    for (const auto& entry : entries) ++starts_[entry.first + 2];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (const auto& [list, item] : entries) {
      interruption_point();
      items_[starts_[list + 1]++] = item;
    }
  }

  std::span<const Item> operator[](std::size_t list) const {
    return {items_.data() + starts_[list], items_.data() + starts_[list + 1]};
  }

 private:
  std::vector<std::uint32_t> starts_;
  std::vector<Item> items_;
};

}  // namespace utvpi::detail::solver
