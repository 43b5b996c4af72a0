// Tells times from other integers: differences join them to each other, and they are about the widest.
#include <algorithm>

#include "solver/constraints/cumulative.hpp"
#include "solver/structure/detection/draft.hpp"
#include "solver/support/partition.hpp"

namespace utvpi::detail::solver {

void find_times(Draft& draft) {
  const Problem& problem = draft.problem;
  std::vector<bool> competes(problem.variable_count());  // it is on a resource, or under a guard
  Partition parts(problem.variable_count());
  const auto join = [&](Node a, Node b, bool competing) {
    parts.join(variable_of(a), variable_of(b));
    if (competing) competes[variable_of(a)] = competes[variable_of(b)] = true;
  };
  for (const auto& [guard, inequality] : problem.edges) {
    if (is_minus(inequality.p) != is_minus(inequality.q)) join(inequality.p, inequality.q, guard != kTrue);
  }
  for (const Cumulative* resource : problem.all<Cumulative>()) {
    Node last = kNoNode;
    for (const Task& task : resource->tasks) {
      if (problem.fixed(task.start)) continue;
      join(task.start, last == kNoNode ? task.start : last, true);
      last = task.start;
    }
  }
  std::vector<std::tuple<std::uint32_t, Weight, std::uint32_t>> sorted;  // by part and width
  for (std::uint32_t variable = 0; variable < competes.size(); ++variable) {
    if (problem.width(plus(variable)) > 1)
      sorted.emplace_back(parts.root(variable), problem.width(plus(variable)), variable);
  }
  std::sort(sorted.begin(), sorted.end(), interruptible());
  std::vector<Weight> usual_width(competes.size());
  std::pair<bool, Weight> surest{false, 0};
  for (std::size_t first = 0, last = 0; first < sorted.size(); first = last) {
    const std::uint32_t part = std::get<0>(sorted[first]);
    bool competing = false;
    for (; last < sorted.size() && std::get<0>(sorted[last]) == part; ++last)
      competing = competing || competes[std::get<2>(sorted[last])];
    if (last - first < 3) continue;
    usual_width[part] = std::get<1>(sorted[(first + last) / 2]);
    surest = std::max(surest, std::pair(competing, usual_width[part]));
  }
  if (surest.second == 0) return;
  constexpr Weight kNarrower = 3;
  // A duration from a table is joined to times too, where a task that starts at 0 ends after it.
  constexpr Weight kMuchNarrower = 8;
  std::vector<bool> in_clause(competes.size());
  for (const Literals& clause : problem.clauses) {
    for (const Literal literal : clause) in_clause[variable_of(literal.node)] = true;
  }
  for (const auto& [part, width, variable] : sorted) {
    const bool is_amount =
        in_clause[variable] && !competes[variable] && width < usual_width[part] / kMuchNarrower;
    draft.variables[variable].is_time = usual_width[part] > surest.second / kNarrower && !is_amount;
  }
}

}  // namespace utvpi::detail::solver
