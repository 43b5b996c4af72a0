#include "solver/core/problem.hpp"

#include <algorithm>

namespace utvpi::detail::solver {

Node Problem::add_variable(Weight low, Weight high) {
  if (low < -kValueLimit || high > kValueLimit) throw TooLarge("a value can pass 62 bits");
  return bounds.add_variable(low, high);
}

Literal Problem::equals(Node node, Weight value) {
  const Literal from_above = at_most(node, value);
  const Literal from_below = at_least(node, value);
  if (holds(!from_above) || holds(!from_below)) return kFalse;
  if (holds(from_above)) return from_below;
  if (holds(from_below)) return from_above;
  const auto [known, fresh] =
      equalities_.try_emplace({plus(variable_of(node)), is_minus(node) ? -value : value});
  if (fresh) {
    const Literal equal = known->second = add_boolean();
    add_clause({!equal, from_above});
    add_clause({!equal, from_below});
    add_clause({equal, !from_above, !from_below});
  }
  return known->second;
}

void Problem::add_clause(Literals clause) {
  if (std::any_of(clause.begin(), clause.end(), [&](Literal each) { return holds(each); })) return;
  std::erase_if(clause, [&](Literal each) { return holds(!each); });
  // Of two bounds on one node the weaker is enough.
  std::sort(clause.begin(), clause.end(),
            [](Literal a, Literal b) { return std::pair(a.node, a.value) > std::pair(b.node, b.value); });
  clause.erase(
      std::unique(clause.begin(), clause.end(), [](Literal a, Literal b) { return a.node == b.node; }),
      clause.end());
  for (std::size_t i = 1; i < clause.size(); ++i) {
    if (clause[i].node == opposite(clause[i - 1].node) && (!clause[i]).value <= clause[i - 1].value) return;
  }
  if (clause.empty()) {
    infeasible = true;
  } else if (clause.size() == 1) {
    bounds.assume(clause.front());
  } else {
    clauses.push_back(std::move(clause));
  }
}

void Problem::add_edge(Literal guard, Node p, Node q, Wide d) {
  if (holds(!guard) || upper(p) + upper(q) <= d) return;
  if (p == opposite(q)) return d < 0 ? add_clause({!guard}) : void();
  if (lower(p) + lower(q) > d) return add_clause({!guard});
  if (p == q) return add_clause({!guard, at_most(p, as_bound(d >> 1))});
  if (fixed(q)) return add_clause({!guard, at_most(p, as_bound(d - upper(q)))});
  if (fixed(p)) return add_clause({!guard, at_most(q, as_bound(d - upper(p)))});
  if (d < -kValueLimit || d > kValueLimit) {
    // The graph takes no such constant, so it goes in two halves, by way of a variable in between.
    const Node between = add_variable(-kValueLimit, kValueLimit);
    add_edge(guard, p, opposite(between), d / 2);
    return add_edge(guard, between, q, d - d / 2);
  }
  if (holds(guard)) {
    guard = kTrue;
  } else if (!is_boolean(guard.node)) {
    const Literal implied = add_boolean();
    add_clause({!guard, implied});
    guard = implied;
  }
  edges.push_back({guard, {p, q, static_cast<Weight>(d)}});
}

void Problem::restore_merged(Assignment& values) const {
  for (auto each = merged.rbegin(); each != merged.rend(); ++each) {
    const Literal truth = satisfies(values, each->second) ? each->first : !each->first;
    values[variable_of(truth.node)] = is_minus(truth.node) ? -truth.value : truth.value;
  }
}

}  // namespace utvpi::detail::solver
