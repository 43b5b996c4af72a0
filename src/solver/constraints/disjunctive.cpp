#include "solver/constraints/disjunctive.hpp"

#include <algorithm>
#include <limits>

#include "solver/constraints/insertion_sort.hpp"

namespace utvpi::detail::solver {
namespace {

struct Window {
  Weight est;
  Weight lst;
  Weight duration;
};

// If some window has too little room for the part of `whole` that would fall in it, returns a later start.
Weight past_full_stretch(const std::vector<Window>& views, const Window& whole, Weight start) {
  for (const Window& opener : views) {
    for (const Window& closer : views) {
      const Weight open = opener.est;
      const Weight close = closer.lst + closer.duration;
      if (open >= close) continue;
      Weight room = close - open;
      for (const Window& task : views) {
        if (&task != &whole && task.est >= open && task.lst + task.duration <= close) room -= task.duration;
      }
      if (room < 0) return std::numeric_limits<Weight>::max();
      if (std::min(close, start + whole.duration) - std::max(open, start) > room) return close - room;
    }
  }
  return start;
}

bool some_task_has_no_start(const std::vector<Window>& views) {
  return std::ranges::any_of(views, [&](const Window& whole) {
    for (Weight start = whole.est; start <= whole.lst;) {
      const Weight next = past_full_stretch(views, whole, start);
      if (next == start) return false;
      start = next;
    }
    return true;
  });
}

}  // namespace

bool Disjunctive::rules_out(const Box& box) const {
  std::vector<Window> forward;
  std::vector<Window> backward;
  for (const auto& [start, duration, present] : operations) {
    if (!box.holds(present)) continue;
    forward.push_back({box.lower(start), box.upper(start), duration});
    backward.push_back({-box.upper(start) - duration, -box.lower(start) - duration, duration});
  }
  return some_task_has_no_start(forward) || some_task_has_no_start(backward);
}

void Disjunctive::add_to(Problem& problem, std::vector<Operation> operations) {
  Wide reach = 0;
  for (const Operation& each : operations)
    reach = std::max<Wide>({reach, problem.upper(each.start), -problem.lower(each.start)});
  for (const Operation& each : operations) reach += each.duration;
  if (operations.size() <= 2 || reach > kValueLimit / 2) return;
  Disjunctive machine;
  machine.operations = std::move(operations);
  problem.add(std::move(machine));
}

std::vector<Use> Disjunctive::uses() const {
  std::vector<Use> all;
  for (const Operation& each : operations)
    all.insert(all.end(), {{each.start, Role::Implied}, {each.present.node, Role::Implied}});
  return all;
}

void Disjunctive::subscribe(const Box& /*root*/, Subscription& subscription) {
  for (const auto& [start, duration, present] : operations) {
    const auto index = static_cast<std::uint32_t>(sides_[0].size());
    sides_[0].push_back({start, 0, duration, present, index});
    sides_[1].push_back({opposite(start), -duration, duration, present, index});
    for (const Node node : {start, opposite(start), present.node}) subscription.read(node);
  }
  columns_.resize(operations.size());
  place_.resize(operations.size());
  work_from_.resize(operations.size() + 1);
}

// The pairwise disjunctions are complete, so a machine that has stopped deducing can run less and less often.
bool Disjunctive::propagate(State& state, const News& /*news*/) {
  if (state.level() > 0 && backoff_.skips()) return true;
  for (TaskViews& side : sides_) read_and_sort(state, side);
  return backoff_.record(
      state, [&] { return sweep(state, sides_[0], sides_[1]) && sweep(state, sides_[1], sides_[0]); });
}

void Disjunctive::read_and_sort(const State& state, TaskViews& views) {
  for (std::size_t i = 0; i < views.size(); ++i) {
    TaskView& task = views[i];
    task.est = state.lower(task.node) + task.shift;
    task.lct = state.upper(task.node) + task.shift + task.duration;
    task.mandatory = state.holds(task.present);
    sort_in<&TaskView::est>(views, i);
  }
}

// Nearly all deadlines give nothing, so a branch-free loop filters them before `check_deadline`.
bool Disjunctive::sweep(State& state, const TaskViews& views, const TaskViews& reversed) {
  constexpr Weight kNever = -kValueLimit;
  for (std::uint32_t i = 0; i < views.size(); ++i) {
    const TaskView& task = views[i];
    columns_[i] = {task.est, task.est, task.mandatory || state.open(task.present) ? task.duration : kNever};
    place_[task.index] = i;
  }
  Column* const columns = columns_.data();
  std::size_t reached = 0;  // one past the last task that is due
  for (auto due = reversed.rbegin(); due != reversed.rend(); ++due) {
    if (!due->mandatory) continue;
    const Weight deadline = -due->est;
    const Weight duration = due->duration;
    const std::size_t place = place_[due->index];
    reached = std::max(reached, place + 1);
    columns[place].extra = kNever;
    Weight finish = kNever;
    Weight with_one_more = kNever;
    for (std::size_t i = 0; i < reached; ++i) {
      columns[i].finish += duration & -static_cast<Weight>(i <= place);
      finish = std::max(finish, columns[i].finish);
      with_one_more = std::max(with_one_more, finish + columns[i].extra);
    }
    for (std::size_t i = reached; i < views.size() && columns[i].est < finish; ++i)
      with_one_more = std::max(with_one_more, finish + columns[i].extra);
    if (std::max(finish, with_one_more) > deadline && !check_deadline(state, views, deadline)) return false;
  }
  return true;
}

// Checks the windows [est, deadline), for each est, against the tasks that are due by `deadline`.
bool Disjunctive::check_deadline(State& state, const TaskViews& views, Weight deadline) {
  Weight work = 0;
  Weight finish = std::numeric_limits<Weight>::min();  // the earliest that they can all be done
  Weight longest_other = 0;
  for (std::size_t i = views.size(); i-- > 0;) {
    const bool due = views[i].due_by(deadline);
    work += due ? views[i].duration : 0;
    work_from_[i] = work;
    finish = due ? std::max(finish, views[i].est + work) : finish;
    longest_other = std::max(longest_other, due ? 0 : views[i].duration);
  }
  if (finish + longest_other <= deadline) return true;

  std::size_t fullest = 0;  // the window that finishes last, among those that open no later than task i
  for (std::size_t i = 0; i < views.size() && work_from_[i] > 0; ++i) {
    const TaskView& task = views[i];
    if (finish_from(views, i) >= finish_from(views, fullest)) fullest = i;
    if (task.due_by(deadline)) {
      if (finish > deadline && finish_from(views, i) == finish) {
        explain_window(views, i, deadline, finish - 1, views.size());
        return state.fail(because_);
      }
    } else if (finish <= deadline && !find_edge(state, views, i, fullest, deadline, finish)) {
      return false;
    }
  }
  for (std::size_t i = views.size(); finish <= deadline && i-- > 0 && work_from_[i] == 0;) {
    if (!find_edge(state, views, i, fullest, deadline, finish)) return false;
  }
  return true;
}

Weight Disjunctive::finish_from(const TaskViews& views, std::size_t first) const {
  return views[first].est + work_from_[first];
}

// Edge finding: if task i does not fit in the window with the due tasks from `first` on, it follows them all.
bool Disjunctive::find_edge(State& state, const TaskViews& views, std::size_t i, std::size_t first,
                            Weight deadline, Weight finish) {
  const TaskView& task = views[i];
  const Weight overfull = finish_from(views, first) + task.duration;
  if (overfull <= deadline) return true;
  if (!task.mandatory) {
    if (task.lct >= overfull || state.holds(!task.present)) return true;
    explain_window(views, first, deadline, overfull - 1, views.size());
    because_.insert(because_.end(), {task.starts_from(views[first].est), task.ends_by(overfull - 1)});
    return state.set(!task.present, because_);
  }
  if (state.holds(task.starts_from(finish))) return true;
  std::size_t last_block = views.size() - 1;
  while (work_from_[last_block] == 0 || finish_from(views, last_block) != finish) --last_block;
  if (last_block < first) return true;
  explain_window(views, first, deadline, overfull - 1, last_block);
  because_.insert(because_.end(), {task.starts_from(views[first].est), task.present});
  return state.set(task.starts_from(finish), because_);
}

// Explains that the due tasks from `first` on lie in [est(first), close), and that those from `later` on
// start at est(later) or after.
void Disjunctive::explain_window(const TaskViews& views, std::size_t first, Weight deadline, Weight close,
                                 std::size_t later) {
  because_.clear();
  for (std::size_t i = first; i < views.size(); ++i) {
    if (!views[i].due_by(deadline)) continue;
    because_.push_back(views[i].starts_from(views[i < later ? first : later].est));
    because_.push_back(views[i].ends_by(close));
    if (views[i].present != kTrue) because_.push_back(views[i].present);
  }
}

}  // namespace utvpi::detail::solver
