// Groups a plan's activities into jobs.
#pragma once

#include "solver/structure/scheduling_instance.hpp"
#include "solver/support/partition.hpp"

namespace utvpi::detail::solver {

/// Takes the parts as the jobs. Returns false, and leaves the plan alone, if no order of them keeps the
/// links.
inline bool set_jobs(SchedulingInstance& instance, Partition& parts) {
  std::vector<std::pair<std::uint32_t, std::uint32_t>> arcs;
  for (const SchedulingInstance::TimeLag& link : instance.min_lags) {
    if (parts.root(link.earlier) != parts.root(link.later))
      arcs.emplace_back(parts.root(link.earlier), parts.root(link.later));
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

/// A job is what links join, other than through a milestone such as the makespan.
inline void find_jobs(SchedulingInstance& instance) {
  const auto is_work = [&](std::uint32_t activity) { return instance.activities[activity].occupies(); };
  Partition parts(instance.activities.size());
  for (const SchedulingInstance::TimeLag& link : instance.min_lags) {
    if (is_work(link.earlier) && is_work(link.later)) parts.join(link.earlier, link.later);
  }
  if (!set_jobs(instance, parts)) return;
  std::size_t largest = 0;
  for (const std::vector<std::uint32_t>& job : instance.jobs) largest = std::max(largest, job.size());
  if (largest == 1 || 3 * largest > instance.activities.size()) instance.jobs.clear();
}

}  // namespace utvpi::detail::solver
