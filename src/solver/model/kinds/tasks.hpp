// Tasks on resources, and tasks that are made of others. Under a guard that is false, all count as absent.
#pragma once

#include "solver/model/kind.hpp"

namespace utvpi::detail::solver::kinds {

struct Task {
  View start;
  View duration;
  Literal present = kTrue;
  View demand = constant_view(1);  // only a cumulative resource reads it

  [[nodiscard]] auto variables() const { return std::tie(start, duration, present, demand); }
  [[nodiscard]] Wide end(const Assignment& values) const {
    return value_of(values, start) + value_of(values, duration);
  }
};
using Tasks = std::vector<Task>;

/// The present tasks never need more than the capacity. No duration, demand or capacity is negative, unless
/// there are no tasks. Under a guard, the domains must ensure that.
struct Cumulative {
  Tasks tasks;
  View capacity;

  [[nodiscard]] auto variables() const { return std::tie(tasks, capacity); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    const Wide limit = value_of(values, capacity);
    std::vector<std::pair<Wide, Wide>> steps;  // once sorted, the falls at a time come before its rises
    for (const Task& task : tasks) {
      const Wide demand = value_of(values, task.demand);
      if (value_of(values, task.duration) < 0 || demand < 0 || limit < 0) return false;
      if (!satisfies(values, task.present)) continue;
      steps.emplace_back(value_of(values, task.start), demand);
      steps.emplace_back(task.end(values), -demand);
    }
    std::sort(steps.begin(), steps.end());
    Wide load = 0;
    for (const auto& [time, change] : steps) {
      load += change;
      if (load > limit) return false;
    }
    return true;
  }
  void encode(Encoder& encoder, Literal guard = kTrue) const;
};

/// The present tasks run one at a time, and not even one of duration 0 lies inside another. No duration is
/// negative. Where such a task may lie anywhere, the machine is a Cumulative of capacity 1.
struct StrictDisjunctive {
  Tasks tasks;

  [[nodiscard]] auto variables() const { return std::tie(tasks); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    std::vector<std::pair<Wide, Wide>> spans;
    for (const Task& task : tasks) {
      if (value_of(values, task.duration) < 0) return false;
      if (satisfies(values, task.present)) spans.emplace_back(value_of(values, task.start), task.end(values));
    }
    std::sort(spans.begin(), spans.end());
    const auto overlap = [](const auto& first, const auto& second) { return first.second > second.first; };
    return std::ranges::adjacent_find(spans, overlap) == spans.end();
  }
  void encode(Encoder& encoder) const;
};

/// The whole is present if any part is, and then lasts from their first start to their last end.
struct Span {
  Task whole;
  Tasks parts;

  [[nodiscard]] auto variables() const { return std::tie(whole, parts); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    bool has_part = false;
    Wide first = 0;
    Wide last = 0;
    for (const Task& part : parts) {
      if (!satisfies(values, part.present)) continue;
      first = has_part ? std::min(first, value_of(values, part.start)) : value_of(values, part.start);
      last = has_part ? std::max(last, part.end(values)) : part.end(values);
      has_part = true;
    }
    if (satisfies(values, whole.present) != has_part) return false;
    return !has_part || (value_of(values, whole.start) == first && whole.end(values) == last);
  }
  void encode(Encoder& encoder) const;
};

/// A span with at most one present part.
struct Alternative : Span {
  [[nodiscard]] bool holds(const Assignment& values) const {
    const auto is_present = [&](const Task& part) { return satisfies(values, part.present); };
    return std::ranges::count_if(parts, is_present) <= 1 && Span::holds(values);
  }
  void encode(Encoder& encoder, Literal guard) const;
};

}  // namespace utvpi::detail::solver::kinds
