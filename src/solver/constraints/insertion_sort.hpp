// Insertion sort, for tasks whose order changes little from one run of a propagator to the next.
#pragma once

#include <utility>
#include <vector>

namespace utvpi::detail::solver {

/// Moves an item to its place among those before it, which are sorted.
template <auto Key, class Item>
void sort_in(std::vector<Item>& items, std::size_t at) {
  for (; at > 0 && items[at - 1].*Key > items[at].*Key; --at) std::swap(items[at - 1], items[at]);
}

}  // namespace utvpi::detail::solver
