// The constraints that look values up: in an array, a set, a table or an automaton.
#include <algorithm>

#include "flatzinc/predicates/encoding.hpp"
#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/narrowing.hpp"
#include "flatzinc/predicates/table.hpp"
#include "flatzinc/ranges.hpp"
#include "solver/encodings/counting.hpp"
#include "solver/encodings/element.hpp"
#include "solver/encodings/tables.hpp"

namespace utvpi::detail::flatzinc {
namespace {

bool is_element(const Evaluation& e) {
  return e.has_position(1, e.number(0) - 1) && e.number(1, e.number(0) - 1) == e.number(2);
}

void narrow_element(const Narrowing& n) {
  Integer first = std::max<Integer>(n.of(0).min, 1);
  Integer last = std::min<Integer>(n.of(0).max, n.size(1));
  const auto fits = [&](Integer index) {
    const Range item = n.of(n.items(1)[index - 1]);
    return item.min <= n.of(2).max && n.of(2).min <= item.max;
  };
  while (first <= last && !fits(first)) ++first;
  while (first <= last && !fits(last)) --last;
  if (first > last) return n.fail();
  n.restrict(0, first, last);
  n.restrict_to_hull(n[2], n.items(1).subspan(first - 1, last - first + 1));
}

const char* check_table(const Arguments& a) {
  const bool whole_rows = a.size(0) == 0 ? a.size(1) == 0 : a.size(1) % a.size(0) == 0;
  return whole_rows ? nullptr : "the size of the table is not a multiple of the number of variables";
}

bool is_table_row(const Evaluation& e) {
  const Numbers wanted = e.numbers(0);
  const auto matches = [&](Integer value, Value cell) { return value == e.number(cell); };
  for (auto cells = e.items(1); !cells.empty(); cells = cells.subspan(wanted.size())) {
    if (std::equal(wanted.begin(), wanted.end(), cells.begin(), matches)) return true;
  }
  return wanted.empty();
}

void narrow_to_columns(const Narrowing& n) {
  if (n.size(1) == 0) return;
  for (int column = 0; column < n.size(0); ++column)
    n.restrict_to_hull(n.items(0)[column], n.items(1).subspan(column), n.size(0));
}

const char* check_automaton(const Arguments& a) {
  const Integer states = a.constant(1);
  const Integer symbols = a.constant(2);
  if (states < 1 || symbols < 1) return "the automaton needs a state and a symbol";
  if (a.size(3) != Wide{states} * symbols)
    return "the size of the transition table is not states times symbols";
  const Ranges& accepting = a.constant_set(5);
  const bool known_states =
      a.constants_within(3, 0, states) && a.constants_within(4, 1, states) &&
      (accepting.empty() || (accepting.front().min >= 1 && accepting.back().max <= states));
  return known_states ? nullptr : "a state is outside the range of the automaton's states";
}

bool is_accepted(const Evaluation& e) {
  const Integer symbols = e.number(2);
  Integer state = e.number(4);
  for (const Integer symbol : e.numbers(0)) {
    if (state == 0 || symbol < 1 || symbol > symbols) return false;
    state = e.number(3, (state - 1) * symbols + symbol - 1);
  }
  return contains(e.set(5), state);
}

void encode_rows(const Encoding& e) {
  if (e.size(0) == 0) return e.encoder.all_of({}, e.control());
  encode_table(e.encoder, e.views(0), e.constants(1), e.control(), e[1].number);
}

void encode_automaton(const Encoding& e) {
  solver::Automaton automaton{e.constant(2), e.constants(3), e.constant(4), {}};
  for (Integer state = 0; state <= e.constant(1); ++state)
    automaton.accepting.push_back(contains(e.constant_set(5), state));
  encode_regular(e.encoder, e.views(0), automaton);
}

// The forms on integers and on Booleans differ in their types alone.
void add_typed_lookups(PredicateTable& table, bool boolean) {
  const std::string type = boolean ? "bool" : "int";
  table.add({"array_" + type + "_element", "array_var_" + type + "_element"},
            {.called = "an array access",
             .signature = boolean ? "I B* B" : "I I* I",
             .meaning = is_element,
             .only_compares = true,
             .bounds = narrow_element,
             .is_total = [](const Narrowing& n) { return n.of(0).min >= 1 && n.of(0).max <= n.size(1); },
             .gecode = element_poster(boolean),
             .determines = Determines::Last,
             .solver =
                 [](const Encoding& e) {
                   encode_element(e.encoder, e.view(0), e.views(1), e.view(2), e[1].number);
                 }});
  table.add_reifiable({"member_" + type},
                      {.called = "member",
                       .signature = boolean ? "B* B" : "I* I",
                       .meaning = [](const Evaluation& e) { return e.occurrences(0, e.number(1)) > 0; },
                       .only_compares = true,
                       .bounds = [](const Narrowing& n) { n.restrict_to_hull(n[1], n.items(0)); },
                       .gecode = [boolean](const Posting& p) { post_membership(p, boolean); },
                       .solver =
                           [](const Encoding& e) {
                             e.encoder.any_of(occurrences(e.encoder, e.views(0), e.view(1)), e.control());
                           }});
  table.add_reifiable({"table_" + type}, {.called = "table",
                                          .signature = boolean ? "B* b*" : "I* i*",
                                          .check = check_table,
                                          .meaning = is_table_row,
                                          .only_compares = true,
                                          .bounds = narrow_to_columns,
                                          .gecode = table_poster(boolean),
                                          .solver = encode_rows});
}

}  // namespace

void add_lookups(PredicateTable& table) {
  add_typed_lookups(table, false);
  add_typed_lookups(table, true);
  table.add({"regular"}, {.called = "regular",
                          .signature = "I* i i i* i s",
                          .check = check_automaton,
                          .meaning = is_accepted,
                          .bounds =
                              [](const Narrowing& n) {
                                for (const Value symbol : n.items(0)) n.restrict(symbol, 1, n.constant(2));
                              },
                          .gecode = post_regular,
                          .solver = encode_automaton});
}

}  // namespace utvpi::detail::flatzinc
