#include "solver/constraints/timetable_edge_finding.hpp"

#include <algorithm>

#include "solver/constraints/insertion_sort.hpp"

namespace utvpi::detail::solver {

bool TimetableEdgeFinding::can_count(const Box& root, const std::vector<MandatoryTask>& tasks,
                                     Weight capacity) {
  double reach = 0;
  auto demands = static_cast<double>(capacity);
  for (const auto& [start, duration, demand] : tasks) {
    reach = std::max(reach, static_cast<double>(std::max(root.upper(start), -root.lower(start)) + duration));
    demands += static_cast<double>(demand);
  }
  return reach * demands < 0x1p58;
}

std::vector<Use> TimetableEdgeFinding::uses() const {
  std::vector<Use> all;
  all.reserve(tasks_.size());
  for (const MandatoryTask& task : tasks_) all.push_back({task.start, Role::Implied});
  return all;
}

// Explanations widen the tasks' windows, so an overloaded interval may begin or end at any of these times.
bool TimetableEdgeFinding::rules_out(const Box& box) const {
  std::vector<Weight> times;
  for (const auto& [start, duration, demand] : tasks_)
    times.insert(times.end(), {box.lower(start), box.upper(start), box.lower(start) + duration,
                               box.upper(start) + duration});
  const auto is_overfull = [&](Weight open, Weight close) {
    Wide room = Wide{capacity_} * (close - open);
    for (const auto& [start, duration, demand] : tasks_) {
      const auto inside = [&, duration = duration](Weight time) {
        return std::min(close, time + duration) - std::max(open, time);
      };
      room -=
          Wide{demand} * std::max<Weight>(std::min(inside(box.lower(start)), inside(box.upper(start))), 0);
    }
    return open < close && room < 0;
  };
  for (const Weight one : times) {
    if (std::ranges::any_of(times, [&](Weight other) { return is_overfull(one, other); })) return true;
    for (const MandatoryTask& task : tasks_) {
      const Weight mirrored = box.lower(task.start) + box.upper(task.start) + task.duration - one;
      if (is_overfull(one, mirrored) || is_overfull(mirrored, one)) return true;
    }
  }
  return false;
}

void TimetableEdgeFinding::subscribe(const Box& root, Subscription& subscription) {
  Constraint::subscribe(root, subscription);
  for (const auto& [start, duration, demand] : tasks_) {
    sides_[0].push_back({start, 0, duration, demand});
    sides_[1].push_back({opposite(start), -duration, duration, demand});
  }
}

bool TimetableEdgeFinding::propagate(State& state, const News& /*news*/) {
  if (state.level() > 0 && backoff_.skips()) return true;
  state.charge(2 * tasks_.size() * tasks_.size());
  return backoff_.record(state, [&] { return sweep(state, sides_[0]) && sweep(state, sides_[1]); });
}

Weight TimetableEdgeFinding::TaskView::overlap(Weight open, Weight close) const {
  return std::max<Weight>(std::min({duration, close - open, est + duration - open, close - lst}), 0);
}

Weight TimetableEdgeFinding::compulsory_energy_before(const TaskViews& tasks, Weight time) {
  Weight energy = 0;
  for (const TaskView& task : tasks)
    energy += task.demand * std::max<Weight>(std::min(time, task.est + task.duration) - task.lst, 0);
  return energy;
}

bool TimetableEdgeFinding::sweep(State& state, TaskViews& tasks) {
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    tasks[i].est = state.lower(tasks[i].node) + tasks[i].shift;
    tasks[i].lst = state.upper(tasks[i].node) + tasks[i].shift;
    sort_in<&TaskView::est>(tasks, i);
  }
  for (TaskView& task : tasks) task.compulsory_before = compulsory_energy_before(tasks, task.est);
  return std::ranges::all_of(tasks, [&](const TaskView& task) {
    return task.est == task.lst || check_windows(state, tasks, task.lst + task.duration);
  });
}

// Checks [est, close) for each est. The energy in it is that of the compulsory parts, plus whatever else the
// tasks that start in it cannot move past `close`.
bool TimetableEdgeFinding::check_windows(State& state, const TaskViews& tasks, Weight close) {
  Weight energy = compulsory_energy_before(tasks, close);
  const TaskView* greediest = nullptr;  // the task that adds most energy if it starts at its est
  Weight most_added = 0;
  for (auto task = tasks.rbegin(); task != tasks.rend(); ++task) {
    const Weight open = task->est;
    if (open >= close) continue;
    const Weight at_est = std::min(task->duration, close - open);
    const Weight at_lst = std::clamp<Weight>(close - task->lst, 0, task->duration);
    energy += task->demand * (at_lst - std::max<Weight>(open + at_est - task->lst, 0));
    if (const Weight added = task->demand * (at_est - at_lst); added > most_added) {
      most_added = added;
      greediest = &*task;
    }
    const Weight room = capacity_ * (close - open) - (energy - task->compulsory_before);
    if (room >= most_added) continue;
    if (room < 0) {
      Weight surplus = -capacity_ * (close - open) - 1;
      for (const TaskView& each : tasks) surplus += each.demand * each.overlap(open, close);
      explain_energy(state, tasks, nullptr, open, close, surplus);
      return state.fail(because_);
    }
    if (!raise_est(state, tasks, *greediest, open, close)) return false;
  }
  return true;
}

// Only `fitting` time units of the task fit in the window, so it starts at close - fitting or later.
bool TimetableEdgeFinding::raise_est(State& state, const TaskViews& tasks, const TaskView& task, Weight open,
                                     Weight close) {
  Weight room = capacity_ * (close - open);
  for (const TaskView& other : tasks) room -= &other == &task ? 0 : other.demand * other.overlap(open, close);
  const Weight fitting = std::max<Weight>(room, 0) / task.demand;
  const Literal later = at_least(task.node, close - fitting - task.shift);
  if (state.holds(later)) return true;
  explain_energy(state, tasks, &task, open, close, (fitting + 1) * task.demand - room - 1);
  because_.push_back(at_least(task.node, open + fitting + 1 - task.duration - task.shift));
  return state.set(later, because_);
}

// Explains the energy that the tasks must spend in the window. Up to `surplus` of it may be left out.
void TimetableEdgeFinding::explain_energy(const State& state, const TaskViews& tasks, const TaskView* except,
                                          Weight open, Weight close, Weight surplus) {
  because_.clear();
  for (const TaskView& task : tasks) {
    const Weight overlap = task.overlap(open, close);
    if (&task == except || overlap == 0) continue;
    TaskView at_root = task;
    at_root.est = state.root().lower(task.node) + task.shift;
    at_root.lst = state.root().upper(task.node) + task.shift;
    if (const Weight gained = task.demand * (overlap - at_root.overlap(open, close)); gained <= surplus) {
      surplus -= gained;
      continue;
    }
    because_.push_back(at_least(task.node, open + overlap - task.duration - task.shift));
    because_.push_back(at_most(task.node, close - overlap - task.shift));
  }
}

}  // namespace utvpi::detail::solver
