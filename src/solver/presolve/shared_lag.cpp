#include "solver/presolve/shared_lag.hpp"

#include <algorithm>

#include "solver/constraints/cumulative.hpp"
#include "solver/constraints/sum.hpp"
#include "solver/presolve/presolve.hpp"
#include "solver/structure/task_ends.hpp"

namespace utvpi::detail::solver {
namespace {

bool is_difference(const std::vector<Summand>& sum) {
  return sum.size() == 2 && sum[0].coefficient == sum[1].coefficient &&
         is_minus(sum[0].node) != is_minus(sum[1].node);
}

/// The objective, if it is the lag of at least `least_uses` precedences and durations. Otherwise the variable
/// that is the lag of most, if it has that many and twice as many as any other variable of those precedences.
std::optional<Node> most_shared_variable(const Problem& problem, std::size_t least_uses) {
  const Copies copies(problem);
  const auto original = [&](Node node) { return variable_of(copies.original(node).node); };
  std::vector<std::size_t> uses(problem.variable_count());
  std::vector<std::vector<Summand>> triples;
  for (const std::unique_ptr<Constraint>& constraint : problem.constraints) {
    std::optional<LinearRow> row = row_of_sum(*constraint, 3);
    if (!row || row->sum.size() != 3) continue;
    for (int term = 0; term < 3; ++term)
      uses[original(row->sum[term].node)] +=
          is_difference({row->sum[(term + 1) % 3], row->sum[(term + 2) % 3]}) ? 1 : 0;
    triples.push_back(std::move(row->sum));
  }
  for (const Cumulative* resource : problem.all<Cumulative>()) {
    for (const Task& task : resource->tasks) ++uses[original(task.duration)];
  }
  for (std::uint32_t variable = 0; variable < uses.size(); ++variable) {
    if (problem.width(plus(variable)) <= 1) uses[variable] = 0;
  }
  if (problem.objective && uses[original(*problem.objective)] >= least_uses) return problem.objective;
  const auto most = static_cast<std::uint32_t>(std::ranges::max_element(uses) - uses.begin());
  const auto is_most = [&](const Summand& each) { return original(each.node) == most; };
  const auto is_competitor = [&](const Summand& each) {
    return !is_most(each) && 2 * uses[original(each.node)] > uses[most];
  };
  const auto has_competitor = [&](const std::vector<Summand>& sum) {
    return std::ranges::any_of(sum, is_most) && std::ranges::any_of(sum, is_competitor);
  };
  if (uses[most] < least_uses || std::ranges::any_of(triples, has_competitor)) return std::nullopt;
  return plus(most);
}

}  // namespace

void find_shared_lag(Problem& problem, const Parameters& parameters) {
  if (problem.constraints.empty() || !problem.projection.empty()) return;
  problem.shared_lag = most_shared_variable(problem, parameters.shared_lag_uses);
  if (problem.shared_lag) problem.with_variable_lag = std::make_unique<Problem>(problem.part());
}

void confine(Problem& problem, Node lag, Interval range) {
  const Copies copies(problem);
  const View given = copies.original(lag);
  const auto is_copy = [&](Node node) { return copies.are_tied(node, lag); };
  for (Node node = 0; node < problem.node_count(); ++node) {
    const View copy = copies.original(node);
    if (copy.node != given.node) continue;
    problem.add_clause({at_most(node, as_bound(range.max - given.offset + copy.offset))});
    problem.add_clause({at_least(node, as_bound(range.min - given.offset + copy.offset))});
  }
  if (problem.infeasible) return;
  for (Cumulative* resource : problem.all<Cumulative>()) {
    for (Task& task : resource->tasks) {
      if (!problem.fixed(task.duration) && is_copy(task.duration))
        task.duration = problem.constant(problem.lower(task.duration));
    }
  }
  for (std::unique_ptr<Constraint>& constraint : std::exchange(problem.constraints, {})) {
    const std::optional<LinearRow> row = row_of_sum(*constraint, 3);
    // Adding an unchanged sum again would duplicate the edge that it implies.
    const auto has_changed = [&](const Summand& each) {
      return is_copy(each.node) || problem.fixed(each.node);
    };
    if (!row || std::ranges::none_of(row->sum, has_changed)) {
      problem.constraints.push_back(std::move(constraint));
      continue;
    }
    LinearRow eased{{}, row->d, row->guard};
    for (const Summand& each : row->sum) {
      if (is_copy(each.node)) eased.d -= Wide{each.coefficient} * problem.lower(each.node);
      if (!is_copy(each.node)) eased.sum.push_back(each);
    }
    const LinearRow& kept = is_difference(eased.sum) ? eased : *row;
    add_at_most(problem, kept.guard, kept.sum, kept.d);
  }
}

}  // namespace utvpi::detail::solver
