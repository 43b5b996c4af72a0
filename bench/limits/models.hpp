// Large schedules of several shapes, in jobs of ten tasks.
#pragma once

#include <array>
#include <random>
#include <utility>
#include <utvpi/solver.hpp>
#include <vector>

namespace utvpi::bench {

enum class Shape : std::uint8_t { Cumulative, JobShop, Flexible, Setups, Calendars };
inline constexpr std::array kShapeNames{"cumulative", "job shop", "flexible", "setups", "calendars"};

class LargeSchedule {
 public:
  LargeSchedule(Shape shape, int tasks)
      : shape_(shape), horizon_{0, 200 * std::int64_t{tasks}}, resources_(resource_count(shape, tasks)) {
    finish = solver.add_int(horizon_.start, horizon_.end);
    solver::Expression ready = 0;
    for (int index = 0; index < tasks; ++index) {
      const solver::Task task = add_task();
      solver.add(ready <= task.start);
      ready = task.end();
      if (index % kSteps == kSteps - 1 || index == tasks - 1) solver.add(std::exchange(ready, 0) <= finish);
    }
    for (const std::vector<solver::Demand>& demands : resources_) add_resource(demands);
    solver.minimize(finish);
  }

  solver::Solver solver;
  solver::Int finish;

 private:
  static constexpr int kSteps = 10;
  static constexpr int kLongest = 99;

  // Setups take two Booleans for each pair of tasks on a machine, so those machines have 20 tasks each.
  static std::size_t resource_count(Shape shape, int tasks) {
    return shape == Shape::Cumulative ? 4 : shape == Shape::Setups ? tasks / 20 + 1 : 10;
  }

  int between(int low, int high) { return low + static_cast<int>(random_() % (high - low + 1)); }
  std::vector<solver::Demand>& any_resource() { return resources_[random_() % resources_.size()]; }

  solver::Task add_task() {
    if (shape_ == Shape::Flexible) return add_flexible_task();
    const solver::Task task = solver.add_task(between(1, kLongest), horizon_);
    if (shape_ == Shape::Cumulative) {
      for (std::vector<solver::Demand>& demands : resources_) demands.push_back({task, between(0, 9)});
    } else {
      any_resource().push_back({task, 1});
    }
    if (shape_ == Shape::Calendars) solver.add_between_breaks(task, breaks());
    return task;
  }

  solver::Task add_flexible_task() {
    const solver::Task task = solver.add_task(solver.add_int(1, kLongest), horizon_);
    std::vector<solver::Task> options;
    const std::size_t first = random_() % resources_.size();
    for (const std::size_t machine : {first, (first + 1) % resources_.size()}) {
      options.push_back({task.start, between(1, kLongest), solver.add_bool()});
      resources_[machine].push_back({options.back(), 1});
    }
    solver.add_alternative(task, options);
    return task;
  }

  [[nodiscard]] std::vector<solver::Period> breaks() const {
    constexpr int kBreaks = 5;
    std::vector<solver::Period> all;
    for (int count = 1; count <= kBreaks; ++count) {
      const std::int64_t start = count * (horizon_.end / 200 + kLongest);
      all.push_back({start, start + kLongest / 2});
    }
    return all;
  }

  void add_resource(const std::vector<solver::Demand>& demands) {
    if (shape_ == Shape::Cumulative) return solver.add_cumulative(demands, 25);
    std::vector<solver::Task> tasks;
    solver::Setups setups{{}, {{0, 7, 9}, {8, 0, 6}, {5, 9, 0}}};
    for (const solver::Demand& demand : demands) {
      tasks.push_back(demand.task);
      setups.kinds.push_back(between(0, 2));
    }
    if (shape_ == Shape::Setups) return solver.add_machine_with_setups(tasks, setups);
    solver.add_machine(tasks);
  }

  Shape shape_;
  solver::Period horizon_;
  std::mt19937 random_{1};
  std::vector<std::vector<solver::Demand>> resources_;
};

}  // namespace utvpi::bench
