// The globals on the order of values: chains, lexicographic order, sorting, permutations and circuits.
#include <algorithm>
#include <vector>

#include "flatzinc/predicates/encoding.hpp"
#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/narrowing.hpp"
#include "flatzinc/predicates/table.hpp"
#include "solver/constraints/precedence_chain.hpp"
#include "solver/encodings/element.hpp"
#include "solver/encodings/ordering.hpp"

namespace utvpi::detail::flatzinc {
namespace {

bool rises(const Evaluation& e) { return e.numbers(0) == e.sorted_numbers(0); }

bool falls(const Evaluation& e) {
  const Numbers values = e.numbers(0);
  return std::is_sorted(values.rbegin(), values.rend());
}

bool is_lex_less(const Evaluation& e) { return e.numbers(0) < e.numbers(1); }
bool is_lex_at_most(const Evaluation& e) { return e.numbers(0) <= e.numbers(1); }

bool value_precedes(const Evaluation& e) {
  for (const Integer value : e.numbers(0)) {
    if (value == e.number(2)) return false;
    if (value == e.number(1)) return true;
  }
  return true;
}

bool is_precedence_chain(const Evaluation& e) {
  Integer peak = 0;
  for (const Integer value : e.numbers(0)) {
    if (value > peak + 1) return false;
    peak = std::max(peak, value);
  }
  return true;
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

// The arguments are (f, offset of f's values, g, offset of g's values). The arrays are equally long, so
// checking g[f[i]] = i is enough.
bool are_inverse(const Evaluation& e) {
  for (int i = 0; i < e.size(0); ++i) {
    const Integer j = e.number(0, i) - e.number(1);
    if (!e.has_position(2, j) || e.number(2, j) - e.number(3) != i) return false;
  }
  return true;
}

// A walk that first comes back to its start after as many steps as there are nodes has seen them all.
bool is_circuit_from(const Evaluation& e, Integer first) {
  Integer node = 0;
  for (int step = 1; step <= e.size(1); ++step) {
    node = e.number(1, node) - first;
    if (!e.has_position(1, node) || (node == 0) != (step == e.size(1))) return false;
  }
  return true;
}

// The nodes with next[i] != i must form one cycle: the walk from the first returns after exactly as many
// steps as there are such nodes.
bool is_subcircuit(const Evaluation& e) {
  std::vector<Integer> moving;
  for (Integer node = 0; node < e.size(1); ++node) {
    if (!e.has_position(1, e.number(1, node) - e.number(0))) return false;
    if (e.number(1, node) - e.number(0) != node) moving.push_back(node);
  }
  Integer node = moving.empty() ? 0 : moving.front();
  for (std::size_t step = 1; step <= moving.size(); ++step) {
    node = e.number(1, node) - e.number(0);
    if ((node == moving.front()) != (step == moving.size())) return false;
  }
  return true;
}

const char* check_costs(const Arguments& a) {
  return a.size(0) == Integer{a.size(1)} * a.size(1) ? nullptr
                                                     : "the size of the cost matrix is not nodes squared";
}

bool is_circuit_with_costs(const Evaluation& e) {
  if (!is_circuit_from(e, 0)) return false;
  Wide total = 0;
  for (int node = 0; node < e.size(1); ++node) {
    const Integer cost = e.number(0, Integer{node} * e.size(1) + e.number(1, node));
    if (e[2].kind == Value::Kind::Array && cost != e.number(2, node)) return false;
    total += cost;
  }
  return total == e.number(e.all().back());
}

template <bool kRising>
void encode_chain(const Encoding& e) {
  Encoding::Views views = e.views(0);
  if (!kRising) std::reverse(views.begin(), views.end());
  e.rising(views);
}

template <bool kStrict>
void encode_lex(const Encoding& e) {
  encode_lex_order(e.encoder, e.views(0), e.views(1), kStrict);
}

void encode_circuit_with_costs(const Encoding& e) {
  const Encoding::Views next = e.views(1);
  const Encoding::Views matrix = e.views(0);
  encode_circuit(e.encoder, next, true);
  Encoder::Terms total{{-1, e.view(e.all().back())}};
  for (int node = 0; node < e.size(1); ++node) {
    const auto row = matrix.begin() + Integer{node} * e.size(1);
    const View cost = e[2].kind == Value::Kind::Array ? e.view(e.items(2)[node])
                                                      : e.encoder.add_integer(-kValueLimit, kValueLimit);
    encode_element(e.encoder, next[node] + 1, {row, row + e.size(1)}, cost);
    total.push_back({1, cost});
  }
  e.encoder.linear(total, solver::Relation::Equal, 0);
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
                                  .solver = encode_chain<true>});
  table.add({"decreasing_bool"}, {.called = "decreasing",
                                  .signature = "B*",
                                  .meaning = falls,
                                  .gecode = [](const Posting& p) { post_monotone_booleans(p, false); },
                                  .solver = encode_chain<false>});
  table.add({"array_int_lt"}, {.called = "lex_less",
                               .signature = "I* I*",
                               .meaning = is_lex_less,
                               .only_compares = true,
                               .gecode = post_through_registry,
                               .solver = encode_lex<true>});
  table.add({"array_bool_lt"}, {.called = "lex_less",
                                .signature = "B* B*",
                                .meaning = is_lex_less,
                                .gecode = post_through_registry,
                                .solver = encode_lex<true>});
  table.add({"array_int_lq"}, {.called = "lex_lesseq",
                               .signature = "I* I*",
                               .meaning = is_lex_at_most,
                               .only_compares = true,
                               .gecode = post_through_registry,
                               .solver = encode_lex<false>});
  table.add({"array_bool_lq"}, {.called = "lex_lesseq",
                                .signature = "B* B*",
                                .meaning = is_lex_at_most,
                                .gecode = post_through_registry,
                                .solver = encode_lex<false>});
  table.add({"precede"}, {.called = "value_precede",
                          .signature = "I* i i",
                          .meaning = value_precedes,
                          .only_compares = true,
                          .gecode = post_value_precedence,
                          .solver = [](const Encoding& e) {
                            encode_value_precedence(e.encoder, e.views(0), e.constant(1), e.constant(2));
                          }});
  table.add({"utvpi_seq_precede_chain"}, {.called = "seq_precede_chain",
                                          .signature = "I*",
                                          .meaning = is_precedence_chain,
                                          .bounds = narrow_precedence_chain,
                                          .solver = [](const Encoding& e) {
                                            e.encoder.problem.add(solver::PrecedenceChain(e.views(0)));
                                          }});
  table.add({"sort"},
            {.called = "sort",
             .signature = "I= I=",
             .meaning = [](const Evaluation& e) { return e.sorted_numbers(0) == e.numbers(1); },
             .only_compares = true,
             .bounds = narrow_sorted,
             .gecode = post_sort,
             .solver = [](const Encoding& e) { encode_sorted(e.encoder, e.views(0), e.views(1)); }});
  table.add({"inverse_offsets"}, {.called = "inverse",
                                  .signature = "I= i I= i",
                                  .meaning = are_inverse,
                                  .bounds = narrow_inverse,
                                  .gecode = post_inverse,
                                  .solver = [](const Encoding& e) {
                                    encode_inverse(e.encoder, e.views(0, e.constant(1)),
                                                   e.views(2, e.constant(3)));
                                  }});
  table.add(
      {"circuit"},
      {.called = "circuit",
       .signature = "i I*",
       .meaning = [](const Evaluation& e) { return is_circuit_from(e, e.number(0)); },
       .bounds = narrow_circuit,
       .gecode = post_circuit,
       .solver = [](const Encoding& e) { encode_circuit(e.encoder, e.views(1, e.constant(0)), true); }});
  table.add({"utvpi_subcircuit"}, {.called = "subcircuit",
                                   .signature = "i I*",
                                   .meaning = is_subcircuit,
                                   .bounds = narrow_circuit,
                                   .gecode = post_subcircuit,
                                   .solver = [](const Encoding& e) {
                                     encode_circuit(e.encoder, e.views(1, e.constant(0)), false);
                                   }});
  table.add({"circuit_cost"}, {.called = "circuit_cost",
                               .signature = "i* I* I",
                               .check = check_costs,
                               .meaning = is_circuit_with_costs,
                               .bounds = narrow_circuit,
                               .gecode = post_circuit_with_costs,
                               .solver = encode_circuit_with_costs});
  table.add({"circuit_cost_array"}, {.called = "circuit_cost",
                                     .signature = "i* I= I= I",
                                     .check = check_costs,
                                     .meaning = is_circuit_with_costs,
                                     .bounds = narrow_circuit,
                                     .gecode = post_circuit_with_costs,
                                     .solver = encode_circuit_with_costs});
}

}  // namespace utvpi::detail::flatzinc
