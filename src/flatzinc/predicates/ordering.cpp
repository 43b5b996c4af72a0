// The globals on the order of values: chains, lexicographic order, sorting, permutations and circuits.
#include <algorithm>
#include <vector>

#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/modelling.hpp"
#include "flatzinc/predicates/narrowing.hpp"
#include "flatzinc/predicates/table.hpp"
#include "solver/model/kinds/counting.hpp"
#include "solver/model/kinds/lookups.hpp"
#include "solver/model/kinds/ordering.hpp"

namespace utvpi::detail::flatzinc {
namespace {

bool rises(const Evaluation& e) { return e.numbers(0) == e.sorted_numbers(0); }

bool falls(const Evaluation& e) {
  const Numbers values = e.numbers(0);
  return std::is_sorted(values.rbegin(), values.rend());
}

// The chain says x[i] <= 1 + max(0, x[0..i-1]). The forward pass lowers each upper bound to that. The
// backward pass raises x[i] to a value that a later item needs before it and that no earlier item can take.
void narrow_precedence_chain(const Narrowing& n) {
  const auto x = n.items(0);
  std::vector<Integer> peak_before(x.size() + 1);
  for (std::size_t i = 0; i < x.size(); ++i) {
    const Integer peak = peak_before[i];
    if (n.of(x[i]).max > peak + 1) n.restrict(x[i], -kEndless, peak + 1);
    peak_before[i + 1] = n.of(x[i]).max > peak ? peak + 1 : peak;
  }
  const auto is_open = [&](Value item) { return n.of(item).min != n.of(item).max; };
  const Integer settled_peak = peak_before[std::find_if(x.begin(), x.end(), is_open) - x.begin()];
  if (x.empty() || n.hull_of(x).max <= settled_peak + 1) return n.note_entailed();
  Integer needed = 0;
  for (std::size_t i = x.size(); i-- > 0;) {
    if (needed > peak_before[i]) n.restrict(x[i], needed, kEndless);
    needed = std::max(needed, n.of(x[i]).min);
    if (n.of(x[i]).max >= needed) --needed;
  }
}

const char* check_costs(const Arguments& a) {
  return a.size(0) == Integer{a.size(1)} * a.size(1) ? nullptr
                                                     : "the size of the cost matrix is not nodes squared";
}

bool is_circuit_with_costs(const Evaluation& e) {
  kinds::Circuit circuit{{}, true};
  for (const Integer next : e.numbers(1)) circuit.next.push_back(solver::constant_view(next));
  if (!circuit.holds({0})) return false;
  Wide total = 0;
  for (int node = 0; node < e.size(1); ++node) {
    const Integer cost = e.number(0, Integer{node} * e.size(1) + e.number(1, node));
    if (e[2].kind == Value::Kind::Array && cost != e.number(2, node)) return false;
    total += cost;
  }
  return total == e.number(e.all().back());
}

template <bool kRising>
void state_chain(const Modelling& m) {
  Modelling::Views views = m.views(0);
  if (!kRising) std::reverse(views.begin(), views.end());
  m.chain(views, solver::Relation::AtMost);
}

template <bool kStrict>
void state_lex(const Modelling& m) {
  m.add(kinds::LexLess{m.views(0), m.views(1), kStrict});
}

// Each item is at a place of its own in the sorted array.
void state_sorted(const Modelling& m) {
  m.chain(m.views(1), solver::Relation::AtMost);
  kinds::AllDifferent places;
  for (const View item : m.views(0)) {
    places.items.push_back(m.new_integer(1, m.size(0)));
    m.add(kinds::Element{places.items.back(), m.shared_views(1), item});
  }
  m.add(places);
}

void state_circuit_with_costs(const Modelling& m) {
  const Modelling::Views next = m.views(1);
  const Modelling::Views matrix = m.views(0);
  m.add(kinds::Circuit{next, true});
  solver::LinearSum total{{-1, m.view(m.all().back())}};
  for (int node = 0; node < m.size(1); ++node) {
    const auto first = matrix.begin() + Integer{node} * m.size(1);
    const auto row = solver::shared_array(Modelling::Views(first, first + m.size(1)));
    const auto [cheapest, dearest] = std::minmax_element(row->begin(), row->end());
    const bool is_given = m[2].kind == Value::Kind::Array;
    const View cost = is_given ? m.view(m.items(2)[node]) : m.new_integer(cheapest->offset, dearest->offset);
    m.add(kinds::Element{next[node] + 1, row, cost});
    if (!is_given) m.define(cost);
    total.push_back({1, cost});
  }
  m.linear(total, solver::Relation::Equal, 0);
}

void narrow_sorted(const Narrowing& n) {
  if (n.size(0) == 0) return;
  for (const int side : {0, 1}) {
    const Range hull = n.hull_of(n.items(1 - side));
    for (const Value value : n.items(side)) n.restrict(value, hull.min, hull.max);
  }
}

void narrow_inverse(const Narrowing& n) {
  for (const int side : {0, 2}) {
    for (const Value value : n.items(side)) n.restrict_to_indices(value, n.constant(side + 1), side);
  }
}

void narrow_circuit(const Narrowing& n) {
  const Integer first = n[0].kind == Value::Kind::Array ? 0 : n.constant(0);
  for (const Value next : n.items(1)) n.restrict_to_indices(next, first, 1);
}

}  // namespace

void add_ordering(PredicateTable& table) {
  table.add({"increasing_int"},
            {.called = "increasing", .signature = "I*", .meaning = rises, .chain = Chain::Rising});
  table.add({"decreasing_int"},
            {.called = "decreasing", .signature = "I*", .meaning = falls, .chain = Chain::Falling});
  table.add({"increasing_bool"}, {.called = "increasing",
                                  .signature = "B*",
                                  .meaning = rises,
                                  .gecode = [](const Posting& p) { post_monotone_booleans(p, true); },
                                  .solver = state_chain<true>});
  table.add({"decreasing_bool"}, {.called = "decreasing",
                                  .signature = "B*",
                                  .meaning = falls,
                                  .gecode = [](const Posting& p) { post_monotone_booleans(p, false); },
                                  .solver = state_chain<false>});
  table.add({"array_int_lt"}, {.called = "lex_less",
                               .signature = "I* I*",
                               .only_compares = true,
                               .gecode = post_through_registry,
                               .solver = state_lex<true>});
  table.add({"array_bool_lt"}, {.called = "lex_less",
                                .signature = "B* B*",
                                .gecode = post_through_registry,
                                .solver = state_lex<true>});
  table.add({"array_int_lq"}, {.called = "lex_lesseq",
                               .signature = "I* I*",
                               .only_compares = true,
                               .gecode = post_through_registry,
                               .solver = state_lex<false>});
  table.add({"array_bool_lq"}, {.called = "lex_lesseq",
                                .signature = "B* B*",
                                .gecode = post_through_registry,
                                .solver = state_lex<false>});
  table.add({"precede"}, {.called = "value_precede",
                          .signature = "I* i i",
                          .only_compares = true,
                          .gecode = post_value_precedence,
                          .solver = [](const Modelling& m) {
                            m.add(kinds::ValuePrecede{m.views(0), m.constant(1), m.constant(2)});
                          }});
  table.add({"utvpi_seq_precede_chain"},
            {.called = "seq_precede_chain",
             .signature = "I*",
             .bounds = narrow_precedence_chain,
             .solver = [](const Modelling& m) { m.add(kinds::SeqPrecedeChain{m.views(0)}); }});
  table.add({"sort"}, {.called = "sort",
                       .signature = "I= I=",
                       .meaning = [](const Evaluation& e) { return e.sorted_numbers(0) == e.numbers(1); },
                       .only_compares = true,
                       .bounds = narrow_sorted,
                       .gecode = post_sort,
                       .solver = state_sorted});
  table.add({"inverse_offsets"},
            {.called = "inverse",
             .signature = "I= i I= i",
             .bounds = narrow_inverse,
             .gecode = post_inverse,
             .solver = [](const Modelling& m) {
               m.add(kinds::Inverse{m.views(0, m.constant(1)), m.views(2, m.constant(3))});
             }});
  table.add({"circuit"}, {.called = "circuit",
                          .signature = "i I*",
                          .bounds = narrow_circuit,
                          .gecode = post_circuit,
                          .solver = [](const Modelling& m) {
                            m.add(kinds::Circuit{m.views(1, m.constant(0)), true});
                          }});
  table.add({"utvpi_subcircuit"}, {.called = "subcircuit",
                                   .signature = "i I*",
                                   .bounds = narrow_circuit,
                                   .gecode = post_subcircuit,
                                   .solver = [](const Modelling& m) {
                                     m.add(kinds::Circuit{m.views(1, m.constant(0)), false});
                                   }});
  table.add({"circuit_cost"}, {.called = "circuit_cost",
                               .signature = "i* I* I",
                               .check = check_costs,
                               .meaning = is_circuit_with_costs,
                               .bounds = narrow_circuit,
                               .gecode = post_circuit_with_costs,
                               .solver = state_circuit_with_costs});
  table.add({"circuit_cost_array"}, {.called = "circuit_cost",
                                     .signature = "i* I= I= I",
                                     .check = check_costs,
                                     .meaning = is_circuit_with_costs,
                                     .bounds = narrow_circuit,
                                     .gecode = post_circuit_with_costs,
                                     .solver = state_circuit_with_costs});
}

}  // namespace utvpi::detail::flatzinc
