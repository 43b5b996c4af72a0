#include "solver/structure/task_ends.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "solver/constraints/sum.hpp"
#include "solver/structure/schedule_view.hpp"

namespace utvpi::detail::solver {

Copies::Copies(const Problem& problem) {
  std::vector<std::tuple<Node, Node, Weight>> always;
  for (const auto& [guard, edge] : problem.edges) {
    if (guard == kTrue) always.emplace_back(std::min(edge.p, edge.q), std::max(edge.p, edge.q), edge.d);
  }
  std::sort(always.begin(), always.end(), interruptible());
  for (const auto& [p, q, d] : always) {
    interruption_point();
    if (!is_minus(q) && std::ranges::binary_search(always, std::tuple(opposite(p), opposite(q), -d)))
      original_of_.emplace(variable_of(q), -original(p) + d);
  }
}

View Copies::original(Node node) const {
  interruption_point();
  const auto found = original_of_.find(variable_of(node));
  if (found == original_of_.end()) return {node, 0};
  return is_minus(node) ? -found->second : found->second;
}

std::optional<LinearRow> triple_of(const Constraint& constraint) {
  std::optional<LinearRow> row = row_of_sum(constraint, 3);
  const auto is_unit = [](const Summand& each) { return each.coefficient == 1; };
  return row && row->sum.size() == 3 && std::ranges::all_of(row->sum, is_unit) ? row : std::nullopt;
}

TaskEnds::TaskEnds(Problem& problem) : problem_(problem), copies_(problem) {
  std::set<std::tuple<Node, Node, Node, Wide>> rows;  // their terms are in the order of the variables
  for (const std::unique_ptr<Constraint>& constraint : problem.constraints) {
    const std::optional<LinearRow> row = triple_of(*constraint);
    if (row && problem.holds(row->guard))
      rows.emplace(row->sum[0].node, row->sum[1].node, row->sum[2].node, row->d);
  }
  for (const auto& [a, b, c, d] : rows) {
    interruption_point();
    if (!rows.contains({opposite(a), opposite(b), opposite(c), -d})) continue;
    note(a, b, {opposite(c), d});
    note(a, c, {opposite(b), d});
    note(b, c, {opposite(a), d});
  }
}

void TaskEnds::note(Node a, Node b, View sum) {
  const View x = copies_.original(a);
  const View y = copies_.original(b);
  sums_.emplace(std::minmax(x.node, y.node), sum + -(x.offset + y.offset));
}

std::optional<View> TaskEnds::find(Node start, Node duration) const {
  const View x = copies_.original(start);
  const View y = copies_.original(duration);
  const auto known = sums_.find(std::minmax(x.node, y.node));
  if (known == sums_.end()) return std::nullopt;
  return known->second + (x.offset + y.offset);
}

std::optional<View> TaskEnds::end_of(Node start, Node duration) {
  const std::size_t edges = problem_.edges.size();
  std::optional<View> end = find(start, duration);
  if (!end) {
    const Weight earliest = problem_.lower(start) + problem_.lower(duration);
    const Weight latest = problem_.upper(start) + problem_.upper(duration);
    if (earliest < -kValueLimit || latest > kValueLimit) return std::nullopt;
    end = View{problem_.add_variable(earliest, latest), 0};
    add_at_most(problem_, kTrue, {{1, start}, {1, duration}, {-1, end->node}}, 0);
    add_at_most(problem_, kTrue, {{-1, start}, {-1, duration}, {1, end->node}}, 0);
    if (problem_.schedule)
      problem_.schedule->add_time(variable_of(end->node), problem_.schedule->task_of(start));
    note(start, duration, *end);
    note(opposite(start), opposite(duration), -*end);
  }
  // With these the graph sees a cycle through the task at once. A new sum may have posted them already.
  if (has_edges_.emplace(start, duration).second && problem_.edges.size() == edges) {
    problem_.add_edge(kTrue, start, opposite(end->node), end->offset - problem_.lower(duration));
    problem_.add_edge(kTrue, end->node, opposite(start), problem_.upper(duration) - end->offset);
  }
  return end;
}

}  // namespace utvpi::detail::solver
