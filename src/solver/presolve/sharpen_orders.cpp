// Strengthens comparisons by what else is known of the two sides.
#include <algorithm>

#include "solver/constraints/cumulative.hpp"
#include "solver/presolve/presolve.hpp"

namespace utvpi::detail::solver {
namespace {

constexpr std::size_t kMostGroups = 4;

// Between two integers that must differ, x <= y is x < y. A chain of such orders then fixes ranks by its
// bounds.
void sharpen_distinct(Problem& problem) {
  if (problem.distinct.empty()) return;
  std::vector<std::vector<std::pair<std::size_t, Wide>>> memberships(
      problem.node_count());  // groups and offsets
  for (std::size_t group = 0; group < problem.distinct.size(); ++group) {
    for (const auto [node, offset] : problem.distinct[group]) {
      if (memberships[node].size() < kMostGroups) memberships[node].emplace_back(group, offset);
    }
  }
  const auto allows_a_tie = [&](Node x, Node y, Weight d) {
    return std::any_of(memberships[x].begin(), memberships[x].end(), [&](const auto& own) {
      return std::count(memberships[y].begin(), memberships[y].end(), std::pair(own.first, own.second + d)) >
             0;
    });
  };
  for (auto& [guard, inequality] : problem.edges) {
    interruption_point();
    auto& [p, q, d] = inequality;
    if (d > -kValueLimit && (allows_a_tie(p, opposite(q), d) || allows_a_tie(q, opposite(p), d))) --d;
  }
}

// On a machine, a task that starts before another ends also ends before that starts.
void sharpen_on_machines(Problem& problem) {
  const std::vector<Cumulative*> resources = problem.all<Cumulative>();
  if (resources.empty()) return;
  std::vector<std::vector<std::pair<const Cumulative*, Weight>>> visits(
      problem.node_count());  // and durations
  for (const Cumulative* resource : resources) {
    for (const auto& [start, duration, demand, present] : resource->tasks) {
      interruption_point();
      if (problem.holds(present) && problem.lower(duration) > 0 && visits[start].size() < kMostGroups &&
          problem.lower(demand) > problem.upper(resource->capacity) / 2)
        visits[start].emplace_back(resource, problem.lower(duration));
    }
  }
  const auto sharpen = [&](Node first, Node second, Weight& d) {
    for (const auto& [machine, duration] : visits[first]) {
      for (const auto& [other_machine, other_duration] : visits[second]) {
        if (machine == other_machine && first != second && d < other_duration) d = std::min(d, -duration);
      }
    }
  };
  for (auto& [guard, inequality] : problem.edges) {
    interruption_point();
    sharpen(inequality.p, opposite(inequality.q), inequality.d);
    sharpen(inequality.q, opposite(inequality.p), inequality.d);
  }
}

}  // namespace

void sharpen_orders(Problem& problem, const Parameters& /*parameters*/) {
  sharpen_distinct(problem);
  sharpen_on_machines(problem);
}

}  // namespace utvpi::detail::solver
