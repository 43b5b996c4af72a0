// Setup times and calendars. A Problem keeps these beside their encodings, for structure detection to read.
#pragma once

#include <array>
#include <optional>

#include "solver/model/kinds/tasks.hpp"

namespace utvpi::detail::solver::kinds {

/// The present tasks last at least 1 and run one at a time, with a setup time between neighbours.
struct SetupMachine {
  Tasks tasks;
  std::vector<std::size_t> families;  // by task
  std::size_t family_count;
  SharedArray<Weight> setups;  // a row for each family that comes first; none is negative

  [[nodiscard]] Weight setup(std::size_t first, std::size_t second) const {
    return (*setups)[families[first] * family_count + families[second]];
  }
  /// Whether a task in between can shorten the wait. If not, a setup holds for every pair and not only for
  /// neighbours. It is given the least duration of each task.
  [[nodiscard]] bool has_shortcuts(const std::vector<Wide>& durations) const;

  [[nodiscard]] auto variables() const { return std::tie(tasks); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    std::vector<std::pair<Wide, std::size_t>> order;  // starts and tasks
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      if (!satisfies(values, tasks[i].present)) continue;
      if (value_of(values, tasks[i].duration) < 1) return false;
      order.emplace_back(value_of(values, tasks[i].start), i);
    }
    std::sort(order.begin(), order.end());
    const auto is_too_close = [&](const auto& before, const auto& after) {
      return tasks[before.second].end(values) + setup(before.second, after.second) > after.first;
    };
    return std::ranges::adjacent_find(order, is_too_close) == order.end();
  }
  void encode(Encoder& encoder, Literal guard) const;
};

/// From `start` up to, but not including, `end`.
struct Break {
  Weight start;
  Weight end;
};

/// A present task does its work, which is not negative, outside the breaks.
struct Calendar {
  View start;
  View work;
  Literal present;
  SharedArray<Break> breaks;  // in order, and none is empty
  /// If it is given, the task starts outside the breaks, pauses during them, and ends at the sum of these
  /// two. Otherwise it ends by the start of each break, or starts at or after its end.
  std::optional<std::array<View, 2>> end = {};

  [[nodiscard]] auto variables() const { return std::tie(start, work, present, end); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    if (!satisfies(values, present)) return true;
    const Wide begin = value_of(values, start);
    Wide finish = begin + value_of(values, work);
    if (finish < begin) return false;
    for (const Break& rest : *breaks) {
      if (rest.end <= begin) continue;
      if (end ? rest.start <= begin : rest.start < finish) return false;
      if (rest.start >= finish) break;
      finish += rest.end - rest.start;
    }
    return !end || finish == value_of(values, end->front()) + value_of(values, end->back());
  }
  void encode(Encoder& encoder, Literal guard) const;
};

}  // namespace utvpi::detail::solver::kinds
