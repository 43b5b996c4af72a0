// Between two integers that must differ, x <= y is x < y. A chain of such orders then fixes ranks by its
// bounds.
#include <algorithm>
#include <map>

#include "solver/presolve/presolve.hpp"

namespace utvpi::detail::solver {

void sharpen_orders(Problem& problem, const Thresholds& /*thresholds*/) {
  if (problem.distinct.empty()) return;
  constexpr std::size_t kMostGroups = 4;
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
    auto& [p, q, d] = inequality;
    if (d > -kValueLimit && (allows_a_tie(p, opposite(q), d) || allows_a_tie(q, opposite(p), d))) --d;
  }
}

}  // namespace utvpi::detail::solver
