// A set of cells that gives up its least, in nearly constant time: bits under two levels of summaries.
#pragma once

#include <bit>

#include "solver/local_search/expressions/affine.hpp"

namespace utvpi::detail::solver::local {

class CellQueue {
 public:
  explicit CellQueue(std::size_t cells)
      : bits_((cells >> 6U) + 1), middle_((cells >> 12U) + 1), top_((cells >> 18U) + 1) {}

  [[nodiscard]] bool empty() const { return words_in_use_ == 0; }

  void push(Cell cell) {
    std::uint64_t& word = bits_[cell >> 6U];
    if (word == 0) {
      ++words_in_use_;
      middle_[cell >> 12U] |= bit(cell >> 6U);
      top_[cell >> 18U] |= bit(cell >> 12U);
    }
    word |= bit(cell);
  }

  Cell pop() {
    Cell top = 0;
    while (top_[top] == 0) ++top;
    const Cell middle = descend(top_, top);
    const Cell word = descend(middle_, middle);
    const Cell cell = descend(bits_, word);
    if (drop_lowest(bits_[word])) {
      --words_in_use_;
      if (drop_lowest(middle_[middle])) drop_lowest(top_[top]);
    }
    return cell;
  }

 private:
  using Words = std::vector<std::uint64_t>;

  static std::uint64_t bit(Cell place) { return std::uint64_t{1} << (place & 63U); }
  static Cell descend(const Words& words, Cell word) { return 64 * word + std::countr_zero(words[word]); }
  /// Returns whether the word is then empty.
  static bool drop_lowest(std::uint64_t& word) {
    word &= word - 1;
    return word == 0;
  }

  Words bits_;
  Words middle_;
  Words top_;
  std::uint32_t words_in_use_ = 0;
};

}  // namespace utvpi::detail::solver::local
