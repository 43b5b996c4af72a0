#include "solver/constraints/energy.hpp"

#include <algorithm>

#include "solver/constraints/insertion_sort.hpp"

namespace utvpi::detail::solver {

bool Energy::can_count(const Box& root, const std::vector<Block>& blocks, Weight capacity) {
  double reach = 0;
  auto demands = static_cast<double>(capacity);
  for (const auto& [start, duration, demand] : blocks) {
    reach = std::max(reach, static_cast<double>(std::max(root.upper(start), -root.lower(start)) + duration));
    demands += static_cast<double>(demand);
  }
  return reach * demands < 0x1p58;
}

std::vector<Use> Energy::uses() const {
  std::vector<Use> all;
  all.reserve(blocks_.size());
  for (const Block& block : blocks_) all.push_back({block.start, Role::Implied});
  return all;
}

// Explanations widen the windows, so a stretch may begin or end at any of these times.
bool Energy::rules_out(const Box& box) const {
  std::vector<Weight> times;
  for (const auto& [start, duration, demand] : blocks_)
    times.insert(times.end(), {box.lower(start), box.upper(start), box.lower(start) + duration,
                               box.upper(start) + duration});
  const auto is_overfull = [&](Weight open, Weight close) {
    Wide room = Wide{capacity_} * (close - open);
    for (const auto& [start, duration, demand] : blocks_) {
      const auto inside = [&, duration = duration](Weight time) {
        return std::min(close, time + duration) - std::max(open, time);
      };
      room -=
          Wide{demand} * std::max<Weight>(std::min(inside(box.lower(start)), inside(box.upper(start))), 0);
    }
    return open < close && room < 0;
  };
  for (const Weight one : times) {
    if (std::any_of(times.begin(), times.end(), [&](Weight other) { return is_overfull(one, other); }))
      return true;
    for (const Block& block : blocks_) {
      const Weight mirrored = box.lower(block.start) + box.upper(block.start) + block.duration - one;
      if (is_overfull(one, mirrored) || is_overfull(mirrored, one)) return true;
    }
  }
  return false;
}

void Energy::subscribe(const Box& root, Subscription& subscription) {
  Constraint::subscribe(root, subscription);
  for (const auto& [start, duration, demand] : blocks_) {
    sides_[0].push_back({start, 0, duration, demand});
    sides_[1].push_back({opposite(start), -duration, duration, demand});
  }
}

bool Energy::propagate(State& state, const News& /*news*/) {
  if (state.level() > 0 && rest_.goes_on()) return true;
  state.charge(2 * blocks_.size() * blocks_.size());
  return rest_.watch(state, [&] { return sweep(state, sides_[0]) && sweep(state, sides_[1]); });
}

Weight Energy::Job::overlap(Weight open, Weight close) const {
  return std::max<Weight>(std::min({duration, close - open, earliest + duration - open, close - latest}), 0);
}

Weight Energy::sure_energy_before(const Jobs& jobs, Weight time) {
  Weight energy = 0;
  for (const Job& job : jobs)
    energy += job.demand * std::max<Weight>(std::min(time, job.earliest + job.duration) - job.latest, 0);
  return energy;
}

bool Energy::sweep(State& state, Jobs& jobs) {
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    jobs[i].earliest = state.lower(jobs[i].node) + jobs[i].shift;
    jobs[i].latest = state.upper(jobs[i].node) + jobs[i].shift;
    sort_in<&Job::earliest>(jobs, i);
  }
  for (Job& job : jobs) job.sure_before = sure_energy_before(jobs, job.earliest);
  return std::all_of(jobs.begin(), jobs.end(), [&](const Job& job) {
    return job.earliest == job.latest || check_windows(state, jobs, job.latest + job.duration);
  });
}

// A window opens at each earliest start. It has the profile's energy, and what else of the later jobs must
// lie in it.
bool Energy::check_windows(State& state, const Jobs& jobs, Weight close) {
  Weight energy = sure_energy_before(jobs, close);
  const Job* greediest = nullptr;  // the one that would add most at its earliest start
  Weight most_added = 0;
  for (auto job = jobs.rbegin(); job != jobs.rend(); ++job) {
    const Weight open = job->earliest;
    if (open >= close) continue;
    const Weight at_earliest = std::min(job->duration, close - open);
    const Weight at_latest = std::clamp<Weight>(close - job->latest, 0, job->duration);
    energy += job->demand * (at_latest - std::max<Weight>(open + at_earliest - job->latest, 0));
    if (const Weight added = job->demand * (at_earliest - at_latest); added > most_added) {
      most_added = added;
      greediest = &*job;
    }
    const Weight room = capacity_ * (close - open) - (energy - job->sure_before);
    if (room >= most_added) continue;
    if (room < 0) {
      Weight surplus = -capacity_ * (close - open) - 1;
      for (const Job& each : jobs) surplus += each.demand * each.overlap(open, close);
      explain_work(state, jobs, nullptr, open, close, surplus);
      return state.fail(because_);
    }
    if (!delay(state, jobs, *greediest, open, close)) return false;
  }
  return true;
}

// Only so much of the job fits in the window, and the rest comes after it.
bool Energy::delay(State& state, const Jobs& jobs, const Job& job, Weight open, Weight close) {
  Weight room = capacity_ * (close - open);
  for (const Job& other : jobs) room -= &other == &job ? 0 : other.demand * other.overlap(open, close);
  const Weight fitting = std::max<Weight>(room, 0) / job.demand;
  const Literal later = at_least(job.node, close - fitting - job.shift);
  if (state.holds(later)) return true;
  explain_work(state, jobs, &job, open, close, (fitting + 1) * job.demand - room - 1);
  because_.push_back(at_least(job.node, open + fitting + 1 - job.duration - job.shift));
  return state.set(later, because_);
}

// Why the jobs do as much in the window as they must now, but for `surplus`.
void Energy::explain_work(const State& state, const Jobs& jobs, const Job* except, Weight open, Weight close,
                          Weight surplus) {
  because_.clear();
  for (const Job& job : jobs) {
    const Weight overlap = job.overlap(open, close);
    if (&job == except || overlap == 0) continue;
    Job at_root = job;
    at_root.earliest = state.root().lower(job.node) + job.shift;
    at_root.latest = state.root().upper(job.node) + job.shift;
    if (const Weight gained = job.demand * (overlap - at_root.overlap(open, close)); gained <= surplus) {
      surplus -= gained;
      continue;
    }
    because_.push_back(at_least(job.node, open + overlap - job.duration - job.shift));
    because_.push_back(at_most(job.node, close - overlap - job.shift));
  }
}

}  // namespace utvpi::detail::solver
