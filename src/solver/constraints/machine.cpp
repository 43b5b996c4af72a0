#include "solver/constraints/machine.hpp"

#include <algorithm>
#include <limits>

#include "solver/constraints/insertion_sort.hpp"

namespace utvpi::detail::solver {
namespace {

struct Window {
  Weight earliest;  // start
  Weight latest;
  Weight duration;
};

// Moves `start` past a stretch of time that has too little room for the part of `whole` that falls in it.
Weight past_full_stretch(const std::vector<Window>& jobs, const Window& whole, Weight start) {
  for (const Window& opener : jobs) {
    for (const Window& closer : jobs) {
      const Weight open = opener.earliest;
      const Weight close = closer.latest + closer.duration;
      if (open >= close) continue;
      Weight room = close - open;
      for (const Window& job : jobs) {
        if (&job != &whole && job.earliest >= open && job.latest + job.duration <= close)
          room -= job.duration;
      }
      if (room < 0) return std::numeric_limits<Weight>::max();
      if (std::min(close, start + whole.duration) - std::max(open, start) > room) return close - room;
    }
  }
  return start;
}

bool some_job_has_no_start(const std::vector<Window>& jobs) {
  return std::any_of(jobs.begin(), jobs.end(), [&](const Window& whole) {
    for (Weight start = whole.earliest; start <= whole.latest;) {
      const Weight next = past_full_stretch(jobs, whole, start);
      if (std::exchange(start, next) == next) return false;
    }
    return true;
  });
}

}  // namespace

bool Machine::rules_out(const Box& box) const {
  std::vector<Window> forward;
  std::vector<Window> backward;
  for (const auto& [start, duration, present] : operations) {
    if (!box.holds(present)) continue;
    forward.push_back({box.lower(start), box.upper(start), duration});
    backward.push_back({-box.upper(start) - duration, -box.lower(start) - duration, duration});
  }
  return some_job_has_no_start(forward) || some_job_has_no_start(backward);
}

void Machine::add_to(Problem& problem, std::vector<Operation> operations) {
  Wide reach = 0;
  for (const Operation& each : operations)
    reach = std::max<Wide>({reach, problem.upper(each.start), -problem.lower(each.start)});
  for (const Operation& each : operations) reach += each.duration;
  if (operations.size() <= 2 || reach > kValueLimit / 2) return;
  Machine machine;
  machine.operations = std::move(operations);
  problem.add(std::move(machine));
}

std::vector<Use> Machine::uses() const {
  std::vector<Use> all;
  for (const Operation& each : operations)
    all.insert(all.end(), {{each.start, Role::Implied}, {each.present.node, Role::Implied}});
  return all;
}

void Machine::subscribe(const Box& /*root*/, Subscription& subscription) {
  for (const auto& [start, duration, present] : operations) {
    const auto operation = static_cast<std::uint32_t>(sides_[0].size());
    sides_[0].push_back({start, 0, duration, present, operation});
    sides_[1].push_back({opposite(start), -duration, duration, present, operation});
    for (const Node node : {start, opposite(start), present.node}) subscription.read(node);
  }
  columns_.resize(operations.size());
  place_.resize(operations.size());
  work_from_.resize(operations.size() + 1);
}

// The pairs alone are complete, so a machine that has stopped deducing is looked at less and less often.
bool Machine::propagate(State& state, const News& /*news*/) {
  if (state.level() > 0 && rest_.goes_on()) return true;
  for (Jobs& side : sides_) read_and_sort(state, side);
  return rest_.watch(
      state, [&] { return sweep(state, sides_[0], sides_[1]) && sweep(state, sides_[1], sides_[0]); });
}

void Machine::read_and_sort(const State& state, Jobs& jobs) {
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    Job& job = jobs[i];
    job.release = state.lower(job.node) + job.shift;
    job.deadline = state.upper(job.node) + job.shift + job.duration;
    job.sure = state.holds(job.present);
    sort_in<&Job::release>(jobs, i);
  }
}

// Nearly all deadlines give nothing, so a loop without branches finds those that are worth a closer look.
bool Machine::sweep(State& state, const Jobs& jobs, const Jobs& reversed) {
  constexpr Weight kNever = -kValueLimit;
  for (std::uint32_t i = 0; i < jobs.size(); ++i) {
    const Job& job = jobs[i];
    columns_[i] = {job.release, job.release, job.sure || state.open(job.present) ? job.duration : kNever};
    place_[job.operation] = i;
  }
  Column* const columns = columns_.data();
  std::size_t reached = 0;  // one past the last job that is due
  for (auto due = reversed.rbegin(); due != reversed.rend(); ++due) {
    if (!due->sure) continue;
    const Weight deadline = -due->release;
    const Weight duration = due->duration;
    const std::size_t place = place_[due->operation];
    reached = std::max(reached, place + 1);
    columns[place].extra = kNever;
    Weight finish = kNever;
    Weight with_one_more = kNever;
    for (std::size_t i = 0; i < reached; ++i) {
      columns[i].finish += duration & -static_cast<Weight>(i <= place);
      finish = std::max(finish, columns[i].finish);
      with_one_more = std::max(with_one_more, finish + columns[i].extra);
    }
    for (std::size_t i = reached; i < jobs.size() && columns[i].release < finish; ++i)
      with_one_more = std::max(with_one_more, finish + columns[i].extra);
    if (std::max(finish, with_one_more) > deadline && !check_deadline(state, jobs, deadline)) return false;
  }
  return true;
}

// Looks at the jobs due by `deadline`, in windows that open at each release.
bool Machine::check_deadline(State& state, const Jobs& jobs, Weight deadline) {
  Weight work = 0;
  Weight finish = std::numeric_limits<Weight>::min();  // the earliest that they can all be done
  Weight longest_other = 0;
  for (std::size_t i = jobs.size(); i-- > 0;) {
    const bool due = jobs[i].due_by(deadline);
    work += due ? jobs[i].duration : 0;
    work_from_[i] = work;
    finish = due ? std::max(finish, jobs[i].release + work) : finish;
    longest_other = std::max(longest_other, due ? 0 : jobs[i].duration);
  }
  if (finish + longest_other <= deadline) return true;

  std::size_t fullest = 0;  // the window that finishes last, among those that open no later than job i
  for (std::size_t i = 0; i < jobs.size() && work_from_[i] > 0; ++i) {
    const Job& job = jobs[i];
    if (finish_from(jobs, i) >= finish_from(jobs, fullest)) fullest = i;
    if (job.due_by(deadline)) {
      if (finish > deadline && finish_from(jobs, i) == finish) {
        explain_window(jobs, i, deadline, finish - 1, jobs.size());
        return state.fail(because_);
      }
    } else if (finish <= deadline && !follow(state, jobs, i, fullest, deadline, finish)) {
      return false;
    }
  }
  for (std::size_t i = jobs.size(); finish <= deadline && i-- > 0 && work_from_[i] == 0;) {
    if (!follow(state, jobs, i, fullest, deadline, finish)) return false;
  }
  return true;
}

Weight Machine::finish_from(const Jobs& jobs, std::size_t first) const {
  return jobs[first].release + work_from_[first];
}

// If job i does not fit in the window with the others, it comes after them all.
bool Machine::follow(State& state, const Jobs& jobs, std::size_t i, std::size_t first, Weight deadline,
                     Weight finish) {
  const Job& job = jobs[i];
  const Weight overfull = finish_from(jobs, first) + job.duration;
  if (overfull <= deadline) return true;
  if (!job.sure) {
    if (job.deadline >= overfull || state.holds(!job.present)) return true;
    explain_window(jobs, first, deadline, overfull - 1, jobs.size());
    because_.insert(because_.end(), {job.starts_from(jobs[first].release), job.ends_by(overfull - 1)});
    return state.set(!job.present, because_);
  }
  if (state.holds(job.starts_from(finish))) return true;
  std::size_t last_block = jobs.size() - 1;
  while (work_from_[last_block] == 0 || finish_from(jobs, last_block) != finish) --last_block;
  if (last_block < first) return true;
  explain_window(jobs, first, deadline, overfull - 1, last_block);
  because_.insert(because_.end(), {job.starts_from(jobs[first].release), job.present});
  return state.set(job.starts_from(finish), because_);
}

// The jobs from `first` on that are due by `deadline` lie between its release and `close`. Those from
// `later` on start no earlier than that job.
void Machine::explain_window(const Jobs& jobs, std::size_t first, Weight deadline, Weight close,
                             std::size_t later) {
  because_.clear();
  for (std::size_t i = first; i < jobs.size(); ++i) {
    if (!jobs[i].due_by(deadline)) continue;
    because_.push_back(jobs[i].starts_from(jobs[i < later ? first : later].release));
    because_.push_back(jobs[i].ends_by(close));
    if (jobs[i].present != kTrue) because_.push_back(jobs[i].present);
  }
}

}  // namespace utvpi::detail::solver
