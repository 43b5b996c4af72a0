#include "solver/cdcl/audit.hpp"

#include <algorithm>
#include <map>
#include <set>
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

/// The sum of coefficient * variable <= d.
struct PlainRow {
  std::map<std::uint32_t, BigInteger> coefficients;
  BigInteger d;

  void add(std::uint32_t variable, const BigInteger& coefficient) {
    coefficients[variable] = coefficients[variable] + coefficient;
    if (coefficients[variable] == 0) coefficients.erase(variable);
  }
  bool operator==(const PlainRow&) const = default;
};

PlainRow plain_row(const LinearRow& row) {
  PlainRow plain{{}, row.d};
  for (const auto [coefficient, node] : row.sum)
    plain.add(variable_of(node), is_minus(node) ? -coefficient : coefficient);
  return plain;
}

/// Whether the step's result is this row over its divisor, with the constant rounded down or weaker.
bool is_quotient_of(const PlainRow& row, const Derivation::Step& step) {
  PlainRow multiplied{{}, row.d};
  for (const auto& [variable, coefficient] : step.terms) multiplied.add(variable, coefficient * step.divisor);
  return 0 < step.divisor && multiplied == row && row.d < (step.d + 1) * step.divisor;
}

}  // namespace

bool Audit::rules_out(const Box& box) const {
  const auto is_broken = [&](const auto& constraint) { return constraint->rules_out(box); };
  return graph_rules_out(problem_, added_edges_, box) || values_rule_out(problem_, box) ||
         std::ranges::any_of(problem_.constraints, is_broken) || std::ranges::any_of(added_, is_broken);
}

bool Audit::is_stated(const LinearRow& row, const Box& box) const {
  const auto is_same = [&, wanted = plain_row(row)](const std::optional<LinearRow>& other) {
    return other && other->d == row.d && box.holds(other->guard) && plain_row(*other) == wanted;
  };
  const auto is_constraint = [&](const auto& constraint) { return is_same(constraint->as_row()); };
  const auto is_edge = [&](const Edge& edge) {
    const auto [p, q, d] = edge.inequality;
    return is_same(LinearRow{{{1, p}, {1, q}}, d, edge.guard});
  };
  return std::ranges::any_of(problem_.constraints, is_constraint) ||
         std::ranges::any_of(added_, is_constraint) || std::ranges::any_of(problem_.edges, is_edge) ||
         std::ranges::any_of(added_edges_, is_edge);
}

void Audit::check_derivation(const State& state, const Derivation& derivation, RowId row,
                             std::span<const Literal> premises, Literal conclusion) const {
  using Rule = Derivation::Step::Rule;
  Box box = state.root();
  for (const Literal premise : premises) {
    if (!state.holds(premise)) throw AuditFailure("a combination of rows uses a bound that does not hold");
    box.assume(premise);
  }
  std::set<RowId> checked;
  for (const RowId each : derivation.ancestors(row)) {
    const Derivation::Step& step = derivation[each];
    PlainRow sum = plain_row(step.given);
    bool valid = step.rule != Rule::Constraint || is_stated(step.given, box);
    if (step.rule != Rule::Constraint) {
      Wide most = 0;
      for (const auto [coefficient, node] : step.given.sum) most += Wide{coefficient} * box.upper(node);
      valid = most <= step.given.d;
    }
    for (const auto& [part, factor] : step.parts) {
      valid = valid && checked.contains(part) && 0 < factor;
      for (const auto& [variable, coefficient] : derivation[part].terms)
        sum.add(variable, factor * coefficient);
      sum.d = sum.d + factor * derivation[part].d;
    }
    if (!valid || !is_quotient_of(sum, step))
      throw AuditFailure("a step of a combination of rows does not follow");
    checked.insert(each);
  }
  box.assume(!conclusion);
  BigInteger least = 0;
  for (const auto& [variable, coefficient] : derivation[row].terms)
    least = least + coefficient * (0 < coefficient ? box.lower(plus(variable)) : box.upper(plus(variable)));
  if (!checked.contains(row) || !(derivation[row].d < least))
    throw AuditFailure("a combination of rows does not give its conclusion");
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
