#include "solver/core/audit.hpp"

#include <algorithm>
#include <string>
#include <tuple>

namespace utvpi::detail::solver {
namespace {

/// p + q <= d.
using WideEdges = std::vector<std::tuple<Node, Node, Wide>>;

// One for each two terms with the same coefficient, with the others at their least.
void lend_edges(const Constraint& constraint, const Box& box, WideEdges& edges) {
  const std::optional<LinearRow> row = constraint.as_row();
  if (!row || !box.holds(row->guard)) return;
  Wide slack = row->d;
  for (const auto [coefficient, node] : row->sum) slack -= Wide{coefficient} * box.lower(node);
  for (const Summand& a : row->sum) {
    for (const Summand& b : row->sum) {
      if (&a < &b && a.coefficient == b.coefficient)
        edges.emplace_back(a.node, b.node,
                           floor_div<Wide>(slack, a.coefficient) + box.lower(a.node) + box.lower(b.node));
    }
  }
}

// Bellman and Ford, on the given edges and those whose guards hold.
bool graph_rules_out(const Problem& problem, const std::vector<Edge>& added, const Box& box,
                     WideEdges in_force = {}) {
  std::vector<Wide> upper(box.uppers().begin(), box.uppers().end());
  for (const std::vector<Edge>* edges : {&problem.edges, &added}) {
    for (const auto& [guard, inequality] : *edges) {
      if (box.holds(guard)) in_force.emplace_back(inequality.p, inequality.q, inequality.d);
    }
  }
  bool changed = true;
  for (std::size_t pass = 0; changed && pass <= std::min(upper.size(), 2 * in_force.size()); ++pass) {
    changed = false;
    for (const auto& [p, q, d] : in_force) {
      for (const auto& [from, to] : {std::pair(opposite(q), p), std::pair(opposite(p), q)}) {
        changed = changed || upper[from] + d < upper[to];
        upper[to] = std::min(upper[to], upper[from] + d);
      }
    }
  }
  for (Node node = 0; node < upper.size(); node += 2) {
    if (upper[node] + upper[opposite(node)] < 0) return true;
  }
  return changed;
}

bool values_rule_out(const Problem& problem, const Box& box) {
  for (const auto& [variable, domain] : problem.domains) {
    const Node x = plus(variable);
    for (const auto& [value, literal] : domain.literals) {
      const bool possible = box.lower(x) <= value && value <= box.upper(x);
      if (possible ? box.fixed(x) && box.holds(!literal) : box.holds(literal)) return true;
    }
  }
  return false;
}

Wide value_of_sum(const Assignment& values, std::span<const Summand> sum) {
  Wide total = 0;
  for (const auto [coefficient, node] : sum) total += Wide{coefficient} * value_of(values, node);
  return total;
}

bool keeps(std::span<const Literal> clause, const Assignment& values) {
  return std::any_of(clause.begin(), clause.end(), [&](Literal each) { return satisfies(values, each); });
}

}  // namespace

bool Audit::rules_out(const Box& box) const {
  const auto is_broken = [&](const auto& constraint) { return constraint->rules_out(box); };
  return graph_rules_out(problem_, added_edges_, box) || values_rule_out(problem_, box) ||
         std::any_of(problem_.constraints.begin(), problem_.constraints.end(), is_broken) ||
         std::any_of(added_.begin(), added_.end(), is_broken);
}

bool Audit::has_cycle_through_sums(const Box& box) const {
  WideEdges lent;
  for (const auto& constraint : problem_.constraints) lend_edges(*constraint, box, lent);
  for (const Constraint* constraint : added_) lend_edges(*constraint, box, lent);
  return graph_rules_out(problem_, added_edges_, box, std::move(lent));
}

void Audit::want_at_most(Weight ceiling) {
  std::erase_if(known_,
                [&](const Assignment& values) { return value_of(values, *problem_.objective) > ceiling; });
}

void Audit::define(std::span<const Summand> sum) {
  for (Assignment& values : known_) values.push_back(static_cast<Weight>(value_of_sum(values, sum)));
}

void Audit::add(const Edge& edge) {
  for (const Assignment& values : known_) {
    if (satisfies(values, edge.guard) && !satisfies(values, edge.inequality))
      throw AuditFailure("an edge cuts off a known solution");
  }
  added_edges_.push_back(edge);
}

void Audit::define_truth(const Inequality& inequality) {
  for (Assignment& values : known_) values.push_back(satisfies(values, inequality) ? 1 : 0);
}

bool Audit::is_wanted(const State& state, const Assignment& values) const {
  const std::optional<Node> objective = problem_.objective;
  return !objective || value_of(values, *objective) <= state.root().upper(*objective);
}

void Audit::check_row(const State& state, const LinearRow& row) const {
  for (const Assignment& values : known_) {
    if (is_wanted(state, values) && satisfies(values, row.guard) && value_of_sum(values, row.sum) > row.d)
      throw AuditFailure("a linear inequality cuts off a known solution");
  }
}

void Audit::check_explanation(const State& state, std::span<const Literal> premises, Literal conclusion,
                              Reason reason, EventIndex moment) const {
  Literals clause{conclusion};
  for (const Literal premise : premises) {
    if (!State::Past(state, moment).holds(premise))
      throw AuditFailure("an explanation uses a bound that did not hold yet");
    clause.push_back(!premise);
  }
  check_clause(state, clause);
  if (reason.source == Source::Clause || reason.source == Source::Binary || reason.source == Source::Lemma)
    return;
  Box box = state.root();
  for (const Literal literal : clause) box.assume(!literal);
  if (reason.source == Source::Runaway ? has_cycle_through_sums(box) : rules_out(box)) return;
  std::string text = "this explanation does not follow from the constraints:";
  for (const Literal literal : clause) {
    text += std::string(is_minus(literal.node) ? " -x" : " x") + std::to_string(variable_of(literal.node)) +
            "<=" + std::to_string(literal.value);
  }
  throw AuditFailure(text);
}

void Audit::check_clause(const State& state, std::span<const Literal> clause) const {
  for (const Assignment& values : known_) {
    if (is_wanted(state, values) && !keeps(clause, values))
      throw AuditFailure("a clause cuts off a known solution");
  }
}

void Audit::check_solution(const State& state) const {
  Box box = state.root();
  for (Node node = 0; node < box.node_count(); ++node) box.assume(at_most(node, state.upper(node)));
  const auto holds = [&](const Literals& clause) { return box.holds_any(clause); };
  if (rules_out(box) || !std::all_of(problem_.clauses.begin(), problem_.clauses.end(), holds))
    throw AuditFailure("a solution breaks a constraint");
}

}  // namespace utvpi::detail::solver
