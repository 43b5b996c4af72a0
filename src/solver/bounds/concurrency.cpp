#include "solver/bounds/concurrency.hpp"

#include <algorithm>
#include <map>

#include "solver/constraints/cumulative.hpp"
#include "solver/presolve/distances.hpp"
#include "solver/structure/orderings.hpp"

namespace utvpi::detail::solver {

Concurrency::Concurrency(const Problem& problem, const Box& root) {
  const std::vector<Cumulative*> resources = problem.all<Cumulative>();
  const auto is_mandatory = [&](const Task& task) {
    return root.holds(task.present) && root.lower(task.duration) > 0 && root.lower(task.demand) > 0;
  };
  std::map<Node, Weight> durations;  // by start, the least
  for (const Cumulative* resource : resources) {
    for (const Task& task : resource->tasks) {
      if (!is_mandatory(task)) continue;
      Weight& duration = durations.try_emplace(task.start, kValueLimit).first->second;
      duration = std::min(duration, root.lower(task.duration));
    }
  }
  for (const auto& [start, duration] : durations) tasks_.push_back({start, duration, 0});
  std::ranges::stable_sort(tasks_, std::greater(), &MandatoryTask::duration);
  tasks_.resize(std::min(tasks_.size(), kMostTasks));

  std::map<Node, std::size_t> index_of;
  for (std::size_t index = 0; index < tasks_.size(); ++index) index_of[tasks_[index].start] = index;
  demands_.resize(tasks_.size());
  for (const Cumulative* resource : resources) {
    for (const Task& task : resource->tasks) {
      const auto index = index_of.find(task.start);
      if (is_mandatory(task) && index != index_of.end())
        demands_[index->second].emplace_back(room_.size(), root.lower(task.demand));
    }
    room_.push_back(root.upper(resource->capacity));
  }
  find_compatible(problem, root);
  for (const Ordering& each : find_orderings(problem)) {
    if (!index_of.contains(each.first) || !index_of.contains(each.second)) continue;
    const std::size_t first = index_of[each.first];
    const std::size_t second = index_of[each.second];
    if (each.first_duration >= tasks_[first].duration && each.second_duration >= tasks_[second].duration)
      compatible_[first][second] = compatible_[second][first] = false;
  }
}

void Concurrency::find_compatible(const Problem& problem, const Box& root) {
  compatible_.assign(tasks_.size(), Set().set());
  Distances distances(problem);
  for (std::size_t later = 0; later < tasks_.size(); ++later) {
    work += 2 * distances.measure_from(tasks_[later].start);
    for (std::size_t earlier = 0; earlier < tasks_.size(); ++earlier) {
      const auto [start, duration, demand] = tasks_[earlier];
      if (earlier == later || distances.lead_of(start) >= duration ||
          root.upper(start) + duration <= root.lower(tasks_[later].start))
        compatible_[earlier][later] = compatible_[later][earlier] = false;
    }
  }
}

double Concurrency::longest_load() const {
  std::vector<double> loads(room_.size() + 1);
  for (std::size_t task = 0; task < tasks_.size(); ++task) {
    for (const auto& [resource, demand] : demands_[task])
      loads[resource] += static_cast<double>(demand) * static_cast<double>(tasks_[task].duration) /
                         static_cast<double>(room_[resource]);
  }
  return *std::ranges::max_element(loads);
}

void Concurrency::take(std::size_t task, Weight sign) {
  for (const auto& [resource, demand] : demands_[task]) room_[resource] -= sign * demand;
}

bool Concurrency::fits(std::size_t task) const {
  return std::ranges::all_of(demands_[task], [&](auto each) { return each.second <= room_[each.first]; });
}

// Branch and bound, on the candidates from `first` on.
void Concurrency::extend(const std::vector<Weight>& weights, std::size_t first, const Heaviest& chosen) {
  constexpr std::int64_t kWorkPerCandidate = 6;
  if (chosen.weight > best_.weight) best_ = chosen;
  const std::size_t end = candidates_.size();
  Weight left = 0;
  for (std::size_t at = first; at < end; ++at) left += weights[candidates_[at]];
  for (std::size_t at = first; at < end && chosen.weight + left > best_.weight && work <= most_work; ++at) {
    const std::size_t task = candidates_[at];
    interruption_point(end - at);
    work += kWorkPerCandidate * static_cast<std::int64_t>(end - at + 2);
    take(task, 1);
    for (std::size_t next = at + 1; next < end; ++next) {
      const std::size_t other = candidates_[next];
      if (compatible_[task][other] && fits(other)) candidates_.push_back(other);
    }
    extend(weights, end, {chosen.weight + weights[task], Set(chosen.members).set(task)});
    candidates_.resize(end);
    take(task, -1);
    left -= weights[task];
  }
}

std::optional<Concurrency::Heaviest> Concurrency::heaviest(const std::vector<Weight>& weights) {
  const std::vector<Weight> capacities = room_;
  best_ = {};
  candidates_.clear();
  for (std::size_t task = 0; task < tasks_.size(); ++task) {
    if (weights[task] > 0 && fits(task)) candidates_.push_back(task);
  }
  std::ranges::stable_sort(candidates_, {}, [&](std::size_t task) { return -weights[task]; });
  extend(weights, 0, {});

  for (std::size_t task = 0; task < tasks_.size(); ++task) {
    if (best_.members[task]) take(task, 1);
  }
  for (std::size_t task = 0; task < tasks_.size(); ++task) {
    if (weights[task] > 0 || !fits(task) || (best_.members & ~compatible_[task]).any()) continue;
    best_.members.set(task);
    take(task, 1);
  }
  room_ = capacities;
  return work <= most_work ? std::optional(best_) : std::nullopt;
}

}  // namespace utvpi::detail::solver
