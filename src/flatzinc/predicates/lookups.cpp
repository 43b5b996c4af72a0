// The constraints that look values up: in a set, a table or an automaton.
#include <algorithm>

#include "flatzinc/predicates/automaton.hpp"
#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/modelling.hpp"
#include "flatzinc/predicates/narrowing.hpp"
#include "flatzinc/predicates/table.hpp"
#include "flatzinc/ranges.hpp"
#include "solver/model/kinds/counting.hpp"
#include "solver/model/kinds/lookups.hpp"

namespace utvpi::detail::flatzinc {
namespace {

const char* check_table(const Arguments& a) {
  const bool whole_rows = a.size(0) == 0 ? a.size(1) == 0 : a.size(1) % a.size(0) == 0;
  return whole_rows ? nullptr : "the size of the table is not a multiple of the number of variables";
}

// Stating it on the solution's values would copy the whole table.
bool is_table_row(const Evaluation& e) {
  const Numbers row = e.numbers(0);
  return row.empty() || kinds::Table::has_row({row.begin(), row.end()}, e.items(1),
                                              [&](Value cell) { return e.model.integer(cell); });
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

void narrow_to_symbols(const Narrowing& n) {
  const Range symbols = AutomatonLayout(n).symbols;
  for (const Value symbol : n.items(0)) n.restrict(symbol, symbols.min, symbols.max);
}

void state_table(const Modelling& m) {
  if (m.size(0) == 0) return m.all_of({}, m.control());
  m.add(kinds::Table{m.views(0), m.shared_constants(1)}, m.control());
}

void state_automaton(const Modelling& m) {
  const AutomatonLayout layout(m);
  m.add(kinds::Regular{m.views(0, layout.symbols.min - 1), static_cast<Weight>(layout.symbol_count()),
                       m.shared_constants(layout.transitions), m.constant(layout.start),
                       shared_intervals(m.constant_set(layout.accepting))});
}

void state_occurrence(const Modelling& m) {
  m.add(kinds::Count{m.views(0), m.view(1), kinds::Count::Sense::AtLeast, solver::constant_view(1)},
        m.control());
}

Predicate automaton_row(const char* signature) {
  return {.called = "regular",
          .signature = signature,
          .check = check_automaton,
          .bounds = narrow_to_symbols,
          .gecode = post_regular,
          .solver = state_automaton};
}

// The forms on integers and on Booleans differ in their types alone.
void add_typed_lookups(PredicateTable& table, bool boolean) {
  const std::string type = boolean ? "bool" : "int";
  table.add_reifiable({"member_" + type},
                      {.called = "member",
                       .signature = boolean ? "B* B" : "I* I",
                       .only_compares = true,
                       .bounds = [](const Narrowing& n) { n.restrict_to_hull(n[1], n.items(0)); },
                       .gecode = [boolean](const Posting& p) { post_membership(p, boolean); },
                       .solver = state_occurrence});
  table.add_reifiable({"table_" + type}, {.called = "table",
                                          .signature = boolean ? "B* b*" : "I* i*",
                                          .check = check_table,
                                          .meaning = is_table_row,
                                          .only_compares = true,
                                          .bounds = narrow_to_columns,
                                          .gecode = table_poster(boolean),
                                          .solver = state_table});
}

}  // namespace

void add_lookups(PredicateTable& table) {
  add_typed_lookups(table, false);
  add_typed_lookups(table, true);
  table.add({"regular"}, automaton_row("I* i i i* i s"));
  table.add({"regular_set"}, automaton_row("I* i i i i* i s"));
}

}  // namespace utvpi::detail::flatzinc
