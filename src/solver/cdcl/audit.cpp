#include "solver/cdcl/audit.hpp"

#include <algorithm>
#include <string>

namespace utvpi::detail::solver {
namespace {

// Bellman-Ford on the edges whose guards hold: is there a negative cycle or an empty domain?
bool graph_rules_out(const Problem& problem, const std::vector<Edge>& added, const Box& box) {
  std::vector<Inequality> in_force;
  std::vector<Wide> upper(box.uppers().begin(), box.uppers().end());
  for (const std::vector<Edge>* edges : {&problem.edges, &added}) {
    for (const auto& [guard, inequality] : *edges) {
      if (box.holds(guard)) in_force.push_back(inequality);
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

}  // namespace

bool Audit::rules_out(const Box& box) const {
  const auto is_broken = [&](const auto& constraint) { return constraint->rules_out(box); };
  return graph_rules_out(problem_, added_edges_, box) || values_rule_out(problem_, box) ||
         std::ranges::any_of(problem_.constraints, is_broken) || std::ranges::any_of(added_, is_broken);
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
  if (reason.source == Source::Runaway) return;  // `check_derivation` has seen it
  Box box = state.root();
  for (const Literal literal : clause) box.assume(!literal);
  if (rules_out(box)) return;
  std::string text = "this explanation does not follow from the constraints:";
  for (const Literal literal : clause) {
    text += std::string(is_minus(literal.node) ? " -x" : " x") + std::to_string(variable_of(literal.node)) +
            "<=" + std::to_string(literal.value);
  }
  throw AuditFailure(text);
}

void Audit::check_clause(const State& state, std::span<const Literal> clause) const {
  for (const Assignment& values : known_) {
    if (is_wanted(state, values) &&
        std::ranges::none_of(clause, [&](Literal each) { return satisfies(values, each); }))
      throw AuditFailure("a clause cuts off a known solution");
  }
}

void Audit::check_solution(const State& state) const {
  Box box = state.root();
  for (Node node = 0; node < box.node_count(); ++node) box.assume(at_most(node, state.upper(node)));
  const auto holds = [&](const Literals& clause) { return box.holds_any(clause); };
  if (rules_out(box) || !std::ranges::all_of(problem_.clauses, holds))
    throw AuditFailure("a solution breaks a constraint");
}

}  // namespace utvpi::detail::solver
