// What machines and cumulative resources have in common: tasks, and a port for each of their times.
#pragma once

#include <map>

#include "solver/local_search/timing/timeline.hpp"
#include "solver/local_search/timing/timing.hpp"

namespace utvpi::detail::solver::local {

struct TimedTask {
  Moment begin;
  Moment end;
  Affine demand;  // 0 while it is not present
};

/// The port of a cell is the number of its task.
class Resource : public TimeConstraint {
 public:
  [[nodiscard]] bool is_resource() const override { return true; }

 protected:
  Resource(Timing& timing, std::vector<TimedTask> tasks) : TimeConstraint(timing), tasks_(std::move(tasks)) {
    std::map<TimeId, std::uint32_t> ports;
    Grouped<std::uint32_t>::Entries entries;
    for (std::uint32_t number = 0; number < tasks_.size(); ++number) {
      const auto& [begin, end, demand] = tasks_[number];
      const auto list_under = [&](TimeId time) {
        const auto [entry, is_new] = ports.try_emplace(time, ports.size());
        if (is_new) times_.push_back(time);
        entries.emplace_back(entry->second, number);
      };
      interruption_point(8);
      list_under(begin.time);
      if (end.time != begin.time) list_under(end.time);
      for (const Affine part : {begin.shift, end.shift, demand}) timing.watch(part, this, number);
    }
    tasks_of_ = {ports.size(), entries};
    for (std::uint32_t port = 0; port < times_.size(); ++port)
      timing.watch(times_[port], this, port,
                   tasks_of_[port].size() == 1 ? tasks_[tasks_of_[port].front()].demand : kYes);
  }

  /// Of the tasks whose two ends have one time, the mean of their least durations.
  [[nodiscard]] Weight typical_duration() const {
    double sum = 1;
    for (const auto& [begin, end, demand] : tasks_) {
      const Graph& graph = timing_.network.graph;
      if (begin.time == end.time && begin.time != kOrigin)
        sum += static_cast<double>(
            std::max<Weight>(graph.range(end.shift).min - graph.range(begin.shift).min, 0));
    }
    return 1 + static_cast<Weight>(sum / static_cast<double>(tasks_.size()));
  }

  /// What a task of an absent time would be, relative to that time.
  struct Shape {
    Weight shift;
    Weight duration;
    Weight demand;
  };
  /// Nothing if the task would not count, or if one of its ends has another time.
  [[nodiscard]] std::optional<Shape> shape_of(std::uint32_t task) const {
    const Network& network = timing_.network;
    const auto& [begin, end, demand] = tasks_[task];
    if (network.value(demand) <= 0 || begin.time != end.time) return std::nullopt;
    const Weight first = network.value(begin.shift);
    const Weight last = network.value(end.shift);
    if (first == kAbsent || last <= first) return std::nullopt;
    return Shape{first, last - first, network.value(demand)};
  }

  /// In a timeline that has `stride` events for each task, of which the first is its begin.
  void find_rivals_in(const Timeline& line, Weight stride, std::uint32_t port, Weight near, std::size_t count,
                      std::vector<Rival>& rivals) const {
    for (const std::uint32_t task : tasks_of_[port]) {
      const auto& [begin, end, demand] = tasks_[task];
      const Weight shift = timing_.network.value(begin.shift);
      if (timing_.network.value(demand) <= 0 || shift == kAbsent || begin.time != times_[port]) continue;
      const Weight middle = line.locate(near + shift);
      for (const bool goes_back : {true, false}) {
        Weight event = goes_back ? middle : line[middle].next;
        for (std::size_t left = stride * count; left > 0 && !line.is_sentinel(event); --left) {
          if (event % stride == 0 && event / stride != task)
            rivals.push_back({tasks_[event / stride].begin.time, line[event].time - shift});
          event = goes_back ? line[event].previous : line[event].next;
        }
      }
    }
  }

  /// The key of a present task's begin.
  [[nodiscard]] Weight key_of(Weight task) const {
    const Moment& begin = tasks_[task].begin;
    return timing_.key(begin.time) + timing_.network.value(begin.shift);
  }

  std::vector<TimedTask> tasks_;
  std::vector<TimeId> times_;  // by port
  Grouped<std::uint32_t> tasks_of_;
};

}  // namespace utvpi::detail::solver::local
