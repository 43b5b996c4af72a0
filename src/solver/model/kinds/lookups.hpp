// Constraints that look values up: in a set, an array, a table or an automaton.
#pragma once

#include "solver/model/kind.hpp"

namespace utvpi::detail::solver::kinds {

struct Member {
  View x;
  SharedArray<Interval> set;  // in rising order, with gaps between them

  /// The check, on any intervals with a `min` and a `max`.
  template <class Intervals>
  static bool is_in(Wide value, const Intervals& set) {
    const auto found = std::ranges::partition_point(set, [&](const auto& each) { return each.max < value; });
    return found != set.end() && found->min <= value;
  }

  [[nodiscard]] auto variables() const { return std::tie(x); }
  [[nodiscard]] bool holds(const Assignment& values) const { return is_in(value_of(values, x), *set); }
  void encode(Encoder& encoder, Control control) const;
};

/// result = items[index], counting from 1.
struct Element {
  View index;
  SharedArray<View> items;
  View result;

  /// The check, on any array, of which it reads one item.
  template <class Items, class ValueOf>
  static bool selects(Wide index, const Items& items, Wide result, ValueOf value_of_item) {
    return 1 <= index && index <= std::ssize(items) &&
           value_of_item(items[static_cast<std::size_t>(index - 1)]) == result;
  }

  [[nodiscard]] auto variables() const { return std::tie(index, items, result); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    return selects(value_of(values, index), *items, value_of(values, result),
                   [&](View item) { return value_of(values, item); });
  }
  void encode(Encoder& encoder) const;
};

/// The columns, of which there is at least one, take the values of a row.
struct Table {
  Views columns;
  SharedArray<Weight> cells;  // row by row

  /// The check, on any cells.
  template <class Cells, class ValueOf>
  static bool has_row(const std::vector<Wide>& row, const Cells& cells, ValueOf value_of_cell) {
    const auto matches = [&](Wide value, const auto& cell) { return value == value_of_cell(cell); };
    for (auto first = cells.begin(); first != cells.end(); first += std::ssize(row)) {
      if (std::equal(row.begin(), row.end(), first, matches)) return true;
    }
    return false;
  }

  [[nodiscard]] auto variables() const { return std::tie(columns); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    return has_row(values_of(values, columns), *cells, std::identity());
  }
  void encode(Encoder& encoder, Control control) const;
};

/// An automaton accepts the word. States and symbols count from 1, and state 0 rejects.
struct Regular {
  Views word;
  Weight symbols;
  SharedArray<Weight> transitions;  // for each state, by symbol
  Weight start;
  SharedArray<Interval> accepting;

  [[nodiscard]] auto variables() const { return std::tie(word); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    Weight state = start;
    for (const Wide symbol : values_of(values, word)) {
      if (state == 0 || symbol < 1 || symbol > symbols) return false;
      state = (*transitions)[static_cast<std::size_t>((state - 1) * symbols + symbol - 1)];
    }
    return Member::is_in(state, *accepting);
  }
  void encode(Encoder& encoder) const;
};

}  // namespace utvpi::detail::solver::kinds
