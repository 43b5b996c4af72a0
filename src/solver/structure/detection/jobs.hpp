// Groups the activities of a scheduling instance into jobs.
#pragma once

#include "solver/structure/scheduling_instance.hpp"
#include "solver/support/partition.hpp"

namespace utvpi::detail::solver {

/// Makes each part a job. Returns false, and changes nothing, if the time lags between parts form a cycle.
inline bool set_jobs(SchedulingInstance& instance, Partition& parts) {
  std::vector<std::pair<std::uint32_t, std::uint32_t>> arcs;
  for (const SchedulingInstance::TimeLag& lag : instance.min_lags) {
    if (parts.root(lag.earlier) != parts.root(lag.later))
      arcs.emplace_back(parts.root(lag.earlier), parts.root(lag.later));
  }
  const std::vector<std::uint32_t> roots = order_by_arcs(instance.activities.size(), arcs);
  if (roots.size() < instance.activities.size()) return false;
  std::vector<std::vector<std::uint32_t>> members(roots.size());
  for (const std::uint32_t activity : instance.order) members[parts.root(activity)].push_back(activity);
  for (const std::uint32_t root : roots) {
    if (!members[root].empty()) instance.jobs.push_back(std::move(members[root]));
  }
  return true;
}

/// A job is a set of tasks that time lags connect, other than through a milestone such as the makespan.
inline void find_jobs(SchedulingInstance& instance) {
  const auto is_work = [&](std::uint32_t activity) { return instance.activities[activity].occupies(); };
  Partition parts(instance.activities.size());
  for (const SchedulingInstance::TimeLag& lag : instance.min_lags) {
    if (is_work(lag.earlier) && is_work(lag.later)) parts.join(lag.earlier, lag.later);
  }
  if (!set_jobs(instance, parts)) return;
  std::size_t largest = 0;
  for (const std::vector<std::uint32_t>& job : instance.jobs) largest = std::max(largest, job.size());
  if (largest == 1 || 3 * largest > instance.activities.size()) instance.jobs.clear();
}

}  // namespace utvpi::detail::solver
