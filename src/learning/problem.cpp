#include "learning/problem.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>

namespace utvpi::detail::learning {

Node Problem::add_variable(int low, int high) {
  uppers.push_back(high);
  uppers.push_back(-low);
  return static_cast<Node>(uppers.size() - 2);
}

void Problem::add_clause(std::vector<Literal> clause) {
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
    uppers[clause.front().node] = clause.front().value;
  } else {
    clauses.push_back(std::move(clause));
  }
}

void Problem::add_edge(Literal guard, const Inequality& inequality) {
  const auto [p, q, d] = inequality;
  if (holds(!guard) || upper(p) + upper(q) <= d) return;
  if (p == opposite(q)) return d < 0 ? add_clause({!guard}) : void();
  if (p == q) return add_clause({!guard, at_most(p, floor_half(d))});
  if (fixed(q)) return add_clause({!guard, at_most(p, d - upper(q))});
  if (fixed(p)) return add_clause({!guard, at_most(q, d - upper(p))});
  if (lower(p) + lower(q) > d) return add_clause({!guard});
  if (holds(guard)) {
    guard = kTrue;
  } else if (!is_boolean(guard.node)) {
    const Literal implied = add_boolean();
    add_clause({!guard, implied});
    guard = implied;
  }
  edges.push_back({guard, inequality});
}

bool Problem::add_at_most(Literal guard, std::vector<Term> terms, Weight d) {
  constexpr double kLimit = 0x1p61;
  auto size = static_cast<double>(std::abs(d));
  for (Term& term : terms) {
    size += std::abs(static_cast<double>(term.coefficient)) *
            static_cast<double>(std::max({upper(term.node), -lower(term.node), Weight{1}}));
    if (is_minus(term.node)) term = {-term.coefficient, opposite(term.node)};
  }
  if (size >= kLimit) return false;

  std::sort(terms.begin(), terms.end(), [](const Term& a, const Term& b) { return a.node < b.node; });
  Sum sum{guard, {}, d};
  Weight factor = 0;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    const auto [coefficient, node] = terms[i];
    if (i + 1 < terms.size() && terms[i + 1].node == node) {
      terms[i + 1].coefficient += coefficient;
    } else if (fixed(node)) {
      sum.d -= coefficient * upper(node);
    } else if (coefficient != 0) {
      sum.terms.push_back({std::abs(coefficient), coefficient > 0 ? node : opposite(node)});
      factor = std::gcd(factor, coefficient);
    }
  }
  for (Term& term : sum.terms) term.coefficient /= factor;
  if (factor > 1) sum.d = floor_div(sum.d, factor);

  const auto node = [&](std::size_t i) { return i < sum.terms.size() ? sum.terms[i].node : kZero; };
  if (sum.terms.size() <= 2 && std::all_of(sum.terms.begin(), sum.terms.end(),
                                           [](const Term& term) { return term.coefficient == 1; })) {
    add_edge(guard, {node(0), node(1), sum.d});
  } else if (!holds(!guard)) {
    lend_edge(sum);
    sums.push_back(std::move(sum));
  }
  return true;
}

// start + duration <= next, with the duration at its least, is an edge. Cycles through it then cost no laps.
void Problem::lend_edge(const Sum& sum) {
  if (sum.terms.size() < 3) return;
  const auto width = [&](const Term& term) { return upper(term.node) - lower(term.node); };
  std::vector<Term> terms = sum.terms;
  std::partial_sort(terms.begin(), terms.begin() + 2, terms.end(),
                    [&](const Term& a, const Term& b) { return width(a) > width(b); });
  Weight d = sum.d;
  Weight play = 0;
  for (std::size_t i = 2; i < terms.size(); ++i) {
    d -= terms[i].coefficient * lower(terms[i].node);
    play += terms[i].coefficient * width(terms[i]);
  }
  const Weight scale = terms[0].coefficient;
  if (terms[1].coefficient == scale && play / scale < width(terms[1]) / 2) {
    add_edge(sum.guard, {terms[0].node, terms[1].node, floor_div(d, scale)});
  }
}

void Problem::restore_merged(Assignment& values) const {
  for (auto each = merged.rbegin(); each != merged.rend(); ++each) {
    const Literal truth = satisfies(values, each->second) ? each->first : !each->first;
    values[variable_of(truth.node)] = is_minus(truth.node) ? -truth.value : truth.value;
  }
}

void prepare(Problem& problem) {
  merge_guards(problem);
  coarsen_time(problem);
  order_resources(problem);
  find_machines(problem);
}

}  // namespace utvpi::detail::learning
