#include "solver/presolve/shared_lag.hpp"

#include <algorithm>

#include "solver/constraints/cumulative.hpp"
#include "solver/constraints/sum.hpp"
#include "solver/structure/task_ends.hpp"

namespace utvpi::detail::solver {
namespace {

bool is_difference(const std::vector<Summand>& sum) {
  return sum.size() == 2 && sum[0].coefficient == sum[1].coefficient &&
         is_minus(sum[0].node) != is_minus(sum[1].node);
}

// Counts the constraints that a greater lag makes easier, and checks that it makes none harder.
class EaseCounter {
 public:
  EaseCounter(const Problem& problem, Node node)
      : problem_(problem), copies_(problem), lag_(copies_.original(node).node) {}

  std::size_t count() {
    for (const std::unique_ptr<Constraint>& constraint : problem_.constraints) read(*constraint);
    if (uses_ == 0) return 0;
    for (const Literals& clause : problem_.clauses) {
      for (const Literal literal : clause) bounded_above(literal.node);
    }
    for (const auto& [guard, edge] : problem_.edges) {
      // An unconditional edge between two copies of one variable does not depend on the value.
      if (guard == kTrue && copies_.original(edge.p).node == opposite(copies_.original(edge.q).node))
        continue;
      for (const Node node : {opposite(guard.node), edge.p, edge.q}) bounded_above(node);
    }
    for (const auto& [variable, domain] : problem_.domains) read_both_ways(plus(variable));
    return monotone_ ? uses_ : 0;
  }

 private:
  [[nodiscard]] bool falls(Node node) const { return copies_.original(node).node == opposite(lag_); }
  void bounded_above(Node node) { monotone_ = monotone_ && !falls(opposite(node)); }
  void read_both_ways(Node node) {
    bounded_above(node);
    bounded_above(opposite(node));
  }

  void read(const Constraint& constraint) {
    if (const auto* resource = dynamic_cast<const Cumulative*>(&constraint)) {
      for (const Task& task : resource->tasks) {
        for (const Node node : {task.start, task.demand, task.present.node}) read_both_ways(node);
        bounded_above(task.duration);
        uses_ += falls(task.duration) ? 1 : 0;
      }
      read_both_ways(resource->capacity);
    } else if (std::optional<LinearRow> row = row_of_sum(constraint, 3)) {
      read_both_ways(row->guard.node);
      for (const Summand& each : row->sum) bounded_above(each.node);
      if (std::erase_if(row->sum, [&](Summand each) { return falls(each.node); }) == 0) return;
      uses_ += is_difference(row->sum) ? 1 : 0;
    } else if (!constraint.redundant()) {
      for (const Use use : constraint.uses()) read_both_ways(use.node);
    }
  }

  const Problem& problem_;
  Copies copies_;
  Node lag_;
  std::size_t uses_ = 0;
  bool monotone_ = true;
};

}  // namespace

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

std::size_t uses_that_ease(const Problem& problem, Node node) { return EaseCounter(problem, node).count(); }

void confine(Problem& problem, Node lag, Interval range) {
  const Copies copies(problem);
  const View given = copies.original(lag);
  const auto is_copy = [&](Node node) {
    return variable_of(copies.original(node).node) == variable_of(given.node);
  };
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
