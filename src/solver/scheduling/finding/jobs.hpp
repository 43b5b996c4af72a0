// Groups a plan's activities into jobs.
#pragma once

#include "solver/core/partition.hpp"
#include "solver/scheduling/plan.hpp"

namespace utvpi::detail::solver {

/// Takes the parts as the jobs. Returns false, and leaves the plan alone, if no order of them keeps the
/// links.
inline bool set_jobs(Plan& plan, Partition& parts) {
  std::vector<std::pair<std::uint32_t, std::uint32_t>> arcs;
  for (const Plan::Link& link : plan.links) {
    if (parts.root(link.earlier) != parts.root(link.later))
      arcs.emplace_back(parts.root(link.earlier), parts.root(link.later));
  }
  const std::vector<std::uint32_t> roots = order_by_arcs(plan.activities.size(), arcs);
  if (roots.size() < plan.activities.size()) return false;
  std::vector<std::vector<std::uint32_t>> members(roots.size());
  for (const std::uint32_t activity : plan.order) members[parts.root(activity)].push_back(activity);
  for (const std::uint32_t root : roots) {
    if (!members[root].empty()) plan.jobs.push_back(std::move(members[root]));
  }
  return true;
}

/// A job is what links join, other than through a milestone such as the makespan.
inline void find_jobs(Plan& plan) {
  const auto is_work = [&](std::uint32_t activity) { return plan.activities[activity].occupies(); };
  Partition parts(plan.activities.size());
  for (const Plan::Link& link : plan.links) {
    if (is_work(link.earlier) && is_work(link.later)) parts.join(link.earlier, link.later);
  }
  if (!set_jobs(plan, parts)) return;
  std::size_t largest = 0;
  for (const std::vector<std::uint32_t>& job : plan.jobs) largest = std::max(largest, job.size());
  if (largest == 1 || 3 * largest > plan.activities.size()) plan.jobs.clear();
}

}  // namespace utvpi::detail::solver
