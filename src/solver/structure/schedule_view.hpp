// The schedule that lies in a problem: which variables are times, and the tasks and jobs that they belong to.
// The detector in detection/ is its only source. A wrong guess here costs speed, and never gives a wrong
// answer.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "solver/cdcl/problem.hpp"
#include "solver/support/parameters.hpp"

namespace utvpi::detail::solver {

struct ScheduleView {
  static constexpr std::uint32_t kNoTask = UINT32_MAX;
  /// A task's variables.
  struct Task {
    std::vector<std::uint32_t> times = {};    // its start, its end, and the starts of its options
    std::vector<std::uint32_t> choices = {};  // its machine or mode
    std::uint32_t job = 0;
  };

  [[nodiscard]] bool is_time(Node node) const {
    return variable_of(node) < times_.size() && times_[variable_of(node)].is_time;
  }
  /// kNoTask for a time such as the makespan, and for what is no time.
  [[nodiscard]] std::uint32_t task_of(Node node) const {
    return is_time(node) ? times_[variable_of(node)].task : kNoTask;
  }

  void add_time(std::uint32_t variable, std::uint32_t task) {
    if (variable >= times_.size()) times_.resize(variable + 1);
    times_[variable] = {true, task};
    if (task != kNoTask) tasks[task].times.push_back(variable);
  }

  std::vector<Task> tasks;
  std::uint32_t job_count = 0;         // where precedences form no jobs, each task is one
  std::size_t decision_count = 0;      // of starts, modes and positions
  std::vector<std::string> omissions;  // what the detector left out, and why

 private:
  struct Time {
    bool is_time = false;
    std::uint32_t task = kNoTask;
  };

  std::vector<Time> times_;  // by variable
};

/// By variable. This is the detector's first stage, and takes near-linear time.
std::vector<bool> find_times(const Problem& problem);

/// Sets the problem's `schedule` if it has one, and its `instance` if local search can work on that.
void detect_schedule(Problem& problem, const Parameters& parameters);

}  // namespace utvpi::detail::solver
