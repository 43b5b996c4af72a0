// The constraints that look values up: in a set, a table or an automaton.
#include <algorithm>

#include "flatzinc/predicates/automaton.hpp"
#include "flatzinc/predicates/encoding.hpp"
#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/narrowing.hpp"
#include "flatzinc/predicates/table.hpp"
#include "flatzinc/ranges.hpp"
#include "solver/encodings/counting.hpp"
#include "solver/encodings/tables.hpp"

namespace utvpi::detail::flatzinc {
namespace {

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
  const AutomatonLayout layout(a);
  const Integer states = a.constant(1);
  if (states < 1 || layout.symbol_count() < 1) return "the automaton needs a state and a symbol";
  if (a.size(layout.transitions) != states * layout.symbol_count())
    return "the size of the transition table is not states times symbols";
  const Ranges& accepting = a.constant_set(layout.accepting);
  const bool known_states =
      a.constants_within(layout.transitions, 0, states) && a.constants_within(layout.start, 1, states) &&
      (accepting.empty() || (accepting.front().min >= 1 && accepting.back().max <= states));
  return known_states ? nullptr : "a state is outside the range of the automaton's states";
}

bool is_accepted(const Evaluation& e) {
  const AutomatonLayout layout(e);
  Integer state = e.number(layout.start);
  for (const Integer symbol : e.numbers(0)) {
    if (state == 0 || symbol < layout.symbols.min || symbol > layout.symbols.max) return false;
    const Wide cell = (state - 1) * layout.symbol_count() + symbol - layout.symbols.min;
    state = e.number(layout.transitions, static_cast<std::size_t>(cell));
  }
  return contains(e.set(layout.accepting), state);
}

void narrow_to_symbols(const Narrowing& n) {
  const Range symbols = AutomatonLayout(n).symbols;
  for (const Value symbol : n.items(0)) n.restrict(symbol, symbols.min, symbols.max);
}

void encode_rows(const Encoding& e) {
  if (e.size(0) == 0) return e.encoder.all_of({}, e.control());
  encode_table(e.encoder, e.views(0), e.constants(1), e.control(), e[1].number);
}

void encode_automaton(const Encoding& e) {
  const AutomatonLayout layout(e);
  solver::Automaton automaton{static_cast<Weight>(layout.symbol_count()),
                              e.constants(layout.transitions),
                              e.constant(layout.start),
                              {}};
  for (Integer state = 0; state <= e.constant(1); ++state)
    automaton.accepting.push_back(contains(e.constant_set(layout.accepting), state));
  encode_regular(e.encoder, e.views(0, layout.symbols.min - 1), automaton);
}

Predicate automaton_row(const char* signature) {
  return {.called = "regular",
          .signature = signature,
          .check = check_automaton,
          .meaning = is_accepted,
          .bounds = narrow_to_symbols,
          .gecode = post_regular,
          .solver = encode_automaton};
}

// The forms on integers and on Booleans differ in their types alone.
void add_typed_lookups(PredicateTable& table, bool boolean) {
  const std::string type = boolean ? "bool" : "int";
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
  table.add({"regular"}, automaton_row("I* i i i* i s"));
  table.add({"regular_set"}, automaton_row("I* i i i i* i s"));
}

}  // namespace utvpi::detail::flatzinc
