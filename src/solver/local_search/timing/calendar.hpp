// A task that lies wholly within working times. The holes in a time's domain are the breaks of a task of
// length 1.
#pragma once

#include "solver/local_search/timing/resource.hpp"

namespace utvpi::detail::solver::local {

struct CalendarTask {
  TimedTask task;
  SharedArray<Interval> breaks;  // in order. Each begins at its `min` and is over at its `max`.
};

/// Each port is the number of a task.
class Calendars final : public TimeConstraint {
 public:
  Calendars(Timing& timing, std::vector<CalendarTask> tasks)
      : TimeConstraint(timing), tasks_(std::move(tasks)) {
    for (std::uint32_t number = 0; number < tasks_.size(); ++number) {
      const auto& [begin, end, demand] = tasks_[number].task;
      timing.watch(begin.time, this, number);
      if (end.time != begin.time) timing.watch(end.time, this, number);
      for (const Affine part : {begin.shift, end.shift, demand}) timing.watch(part, this, number);
      changed(number);
    }
  }

  void moved(std::uint32_t number, Weight /*before*/, Weight /*now*/) override { changed(number); }

  void changed(std::uint32_t number) override {
    const std::optional<Interval> span = span_of(number);
    if (!span) return;
    const TimedTask& task = tasks_[number].task;
    const Weight begin = next_begin(number, *span);
    if (begin == span->min) return;
    if (timing_.heading(task.begin.time) <= Heading::Later) {
      timing_.separate(kOrigin, task.begin.time, begin - span->min);
    } else {
      timing_.separate(task.end.time, kOrigin, span->max - first_unfinished(number, span->min)->min);
    }
  }

  // A slide may leap over breaks, but must not end in one.
  void limit(std::uint32_t number, Slack& slack) const override {
    const std::optional<Interval> span = span_of(number);
    if (!span) return;
    if (slack.direction == Direction::Earlier) {
      const Weight begin = next_begin(number, {span->min - slack.amount, span->max - slack.amount});
      return slack.limit(span->min - begin, slack.blocker);
    }
    const Interval* next = first_unfinished(number, span->min);
    if (next != nullptr) slack.limit(next->min - span->max, kOrigin);
  }

  [[nodiscard]] Weight fit(std::uint32_t number, Weight from) const override {
    const auto& [begin, end, demand] = tasks_[number].task;
    const Weight first = timing_.network.value(begin.shift);
    const Weight last = timing_.network.value(end.shift);
    if (begin.time != end.time || timing_.network.value(demand) <= 0 || first == kAbsent || last == kAbsent)
      return from;
    return next_begin(number, {from + first, from + last}) - first;
  }

 private:
  [[nodiscard]] std::optional<Interval> span_of(std::uint32_t number) const {
    const TimedTask& task = tasks_[number].task;
    const Interval span{timing_.at(task.begin), timing_.at(task.end)};
    if (timing_.network.value(task.demand) <= 0 || span.min == kAbsent || span.max == kAbsent)
      return std::nullopt;
    return span;
  }

  /// Of the breaks that end after that time. Null if there is none.
  [[nodiscard]] const Interval* first_unfinished(std::uint32_t number, Weight time) const {
    const std::vector<Interval>& breaks = *tasks_[number].breaks;
    timing_.network.work += 8;
    const auto found = std::ranges::partition_point(breaks, [&](Interval each) { return each.max <= time; });
    return found == breaks.end() ? nullptr : &*found;
  }

  /// The first begin, from that of the span on, at which a span of its length meets no break.
  [[nodiscard]] Weight next_begin(std::uint32_t number, Interval span) const {
    const std::vector<Interval>& breaks = *tasks_[number].breaks;
    const Interval* const end = breaks.data() + breaks.size();
    Weight begin = span.min;
    for (const Interval* next = first_unfinished(number, begin); next != nullptr && next != end; ++next) {
      if (begin + span.max - span.min <= next->min) break;
      begin = next->max;
    }
    return begin;
  }

  std::vector<CalendarTask> tasks_;
};

}  // namespace utvpi::detail::solver::local
