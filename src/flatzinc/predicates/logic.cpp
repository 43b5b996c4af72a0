// Boolean connectives and clauses.
#include <functional>

#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/modelling.hpp"
#include "flatzinc/predicates/narrowing.hpp"
#include "flatzinc/predicates/table.hpp"

namespace utvpi::detail::flatzinc {
namespace {

template <class Operator>
bool connects(const Evaluation& e) {
  return Operator()(e.number(0), e.number(1));
}

using SolverColumn = void (*)(const Modelling&);

template <class Operator>
Predicate connective(std::string_view called, SolverColumn state) {
  return {.called = called,
          .signature = "B B",
          .meaning = connects<Operator>,
          .gecode = post_through_registry,
          .determines = Determines::OnlyControl,
          .solver = state};
}

Predicate with_tie(Predicate row, Tie tie) {
  row.tie = tie;
  return row;
}

void state_clause(const Modelling& m) {
  const auto [positive, negative] = m.predicate().clause(m);
  Modelling::Literals literals;
  literals.reserve(positive.size() + negative.size());
  for (const Value value : positive) literals.push_back(m.truth(value));
  for (const Value value : negative) literals.push_back(!m.truth(value));
  m.clause(std::move(literals), m.control());
}

void add_connectives(PredicateTable& table) {
  Predicate differ = connective<std::not_equal_to<>>("xor", [](const Modelling& m) {
    m.add(kinds::Parity{{m.truth(0), m.truth(1)}}, m.control());
  });
  table.add_reifiable({"bool_ne"}, with_tie(differ, Tie::Complement));
  Predicate negation = with_tie(differ, Tie::Complement);
  negation.determines = Determines::Last;
  negation.is_total = always_total;
  table.add({"bool_not"}, negation);
  differ.gecode = post_exclusive_or;
  table.add_boolean_function("bool_xor", differ);
  const SolverColumn same = [](const Modelling& m) {
    m.add(kinds::Parity{{m.truth(0), m.truth(1)}}, !m.control());
  };
  table.add_reifiable({"bool_eq"}, with_tie(connective<std::equal_to<>>("an equivalence", same), Tie::Same));

  const Predicate implies = connective<std::less_equal<>>("an implication", [](const Modelling& m) {
    m.clause({!m.truth(0), m.truth(1)}, m.control());
  });
  table.add_reifiable({"bool_le"}, implies);
  table.add_controlled("bool_right_imp", Mode::Equivalent, implies);
  const Predicate follows = connective<std::greater_equal<>>("an implication", [](const Modelling& m) {
    m.clause({m.truth(0), !m.truth(1)}, m.control());
  });
  table.add_reifiable({"bool_ge"}, follows);
  table.add_controlled("bool_left_imp", Mode::Equivalent, follows);

  table.add_reifiable({"bool_lt"},
                      connective<std::less<>>("a comparison of Booleans", [](const Modelling& m) {
                        m.all_of({!m.truth(0), m.truth(1)}, m.control());
                      }));
  table.add_reifiable({"bool_gt"},
                      connective<std::greater<>>("a comparison of Booleans", [](const Modelling& m) {
                        m.all_of({m.truth(0), !m.truth(1)}, m.control());
                      }));
  table.add_boolean_function("bool_and",
                             connective<std::logical_and<>>("a conjunction", [](const Modelling& m) {
                               m.all_of({m.truth(0), m.truth(1)}, m.control());
                             }));
  table.add_boolean_function("bool_or",
                             connective<std::logical_or<>>("a disjunction", [](const Modelling& m) {
                               m.clause({m.truth(0), m.truth(1)}, m.control());
                             }));
}

}  // namespace

void add_logic(PredicateTable& table) {
  add_connectives(table);
  table.add({"bool2int"}, {.called = "bool2int",
                           .signature = "B I",
                           .meaning = connects<std::equal_to<>>,
                           .tie = Tie::Same,
                           .bounds = [](const Narrowing& n) { n.restrict(1, n.of(0).min, n.of(0).max); },
                           .is_total = always_total,
                           .gecode = post_through_registry,
                           .determines = Determines::Last,
                           .solver =
                               [](const Modelling& m) {
                                 m.chain({m.view(0), m.view(1)}, solver::Relation::Equal);
                               }});
  Predicate conjunction{.called = "a conjunction",
                        .signature = "B*",
                        .meaning = [](const Evaluation& e) { return e.occurrences(0, 0) == 0; },
                        .is_conjunction = true,
                        .gecode = post_through_registry,
                        .determines = Determines::OnlyControl,
                        .solver = [](const Modelling& m) { m.all_of(m.truths(0), m.control()); }};
  table.add_boolean_function("array_bool_and", conjunction);
  conjunction.gecode = post_all_if;
  table.add_controlled("utvpi_all_if", Mode::Implied, conjunction);
  table.add({"assume"}, {.called = "assume",
                         .signature = "B*",
                         .meaning = [](const Evaluation& e) { return e.occurrences(0, 0) == 0; },
                         .assumes = true,
                         .gecode = post_assumptions,
                         .solver = [](const Modelling& m) { m.all_of(m.truths(0)); }});
  table.add_boolean_function("array_bool_or",
                             {.called = "a disjunction",
                              .signature = "B*",
                              .meaning = [](const Evaluation& e) { return e.occurrences(0, 1) > 0; },
                              .clause = [](const Arguments& a) { return Clause{a.items(0)}; },
                              .gecode = post_through_registry,
                              .determines = Determines::OnlyControl,
                              .solver = state_clause});
  table.add_boolean_function(
      "array_bool_xor",
      {.called = "xorall",
       .signature = "B*",
       .meaning = [](const Evaluation& e) { return e.occurrences(0, 1) % 2 == 1; },
       .gecode = post_through_registry,
       .solver = [](const Modelling& m) { m.add(kinds::Parity{m.truths(0)}, m.control()); }});
  table.add_reifiable(
      {"bool_clause"},
      {.called = "a disjunction",
       .signature = "B* B*",
       .meaning = [](const Evaluation& e) { return e.occurrences(0, 1) + e.occurrences(1, 0) > 0; },
       .clause =
           [](const Arguments& a) {
             return Clause{a.items(0), a.items(1)};
           },
       .gecode = post_clause,
       .determines = Determines::OnlyControl,
       .solver = state_clause});
}

}  // namespace utvpi::detail::flatzinc
