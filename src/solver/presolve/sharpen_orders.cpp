// Strengthens edges between variables that must differ, and between the starts of tasks on one machine.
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
  std::vector<std::vector<std::pair<std::size_t, Wide>>> groups(problem.node_count());  // with offsets
  for (std::size_t group = 0; group < problem.distinct.size(); ++group) {
    for (const auto [node, offset] : problem.distinct[group]) {
      if (groups[node].size() < kMostGroups) groups[node].emplace_back(group, offset);
    }
  }
  const auto allows_equality = [&](Node x, Node y, Weight d) {
    return std::ranges::any_of(groups[x], [&](const auto& own) {
      return std::ranges::count(groups[y], std::pair(own.first, own.second + d)) > 0;
    });
  };
  for (auto& [guard, inequality] : problem.edges) {
    interruption_point();
    auto& [p, q, d] = inequality;
    if (d > -kValueLimit && (allows_equality(p, opposite(q), d) || allows_equality(q, opposite(p), d))) --d;
  }
}

// If a and b share a machine, start(a) < end(b) implies end(a) <= start(b).
void sharpen_on_machines(Problem& problem) {
  const std::vector<Cumulative*> resources = problem.all<Cumulative>();
  if (resources.empty()) return;
  // By start, the machines of the task and its least duration on each.
  std::vector<std::vector<std::pair<const Cumulative*, Weight>>> visits(problem.node_count());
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
