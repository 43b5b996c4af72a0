// Boolean connectives and clauses.
#include <functional>

#include "flatzinc/predicates/encoding.hpp"
#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/narrowing.hpp"
#include "flatzinc/predicates/table.hpp"

namespace utvpi::detail::flatzinc {
namespace {

template <class Operator>
bool connects(const Evaluation& e) {
  return Operator()(e.number(0), e.number(1));
}

using Encode = void (*)(const Encoding&);

template <class Operator>
Predicate connective(std::string_view called, Encode encode) {
  return {.called = called,
          .signature = "B B",
          .meaning = connects<Operator>,
          .gecode = post_through_registry,
          .determines = Determines::OnlyControl,
          .solver = encode};
}

Predicate with_tie(Predicate row, Tie tie) {
  row.tie = tie;
  return row;
}

void encode_clause(const Encoding& e) {
  const auto [positive, negative] = e.predicate().clause(e);
  Encoding::Literals literals;
  for (const Value value : positive) literals.push_back(e.truth(value));
  for (const Value value : negative) literals.push_back(!e.truth(value));
  e.encoder.any_of(std::move(literals), e.control());
}

void add_connectives(PredicateTable& table) {
  Predicate differ = connective<std::not_equal_to<>>("xor", [](const Encoding& e) {
    e.encoder.odd(Encoding::Literals{e.truth(0), e.truth(1)}, e.control());
  });
  table.add_reifiable({"bool_ne"}, with_tie(differ, Tie::Complement));
  Predicate negation = with_tie(differ, Tie::Complement);
  negation.determines = Determines::Last;
  negation.is_total = always_total;
  table.add({"bool_not"}, negation);
  differ.gecode = post_exclusive_or;
  table.add_boolean_function("bool_xor", differ);
  const Encode same = [](const Encoding& e) {
    e.encoder.odd(Encoding::Literals{e.truth(0), e.truth(1)}, !e.control());
  };
  table.add_reifiable({"bool_eq"}, with_tie(connective<std::equal_to<>>("an equivalence", same), Tie::Same));

  const Predicate implies = connective<std::less_equal<>>("an implication", [](const Encoding& e) {
    e.encoder.any_of({!e.truth(0), e.truth(1)}, e.control());
  });
  table.add_reifiable({"bool_le"}, implies);
  table.add_controlled("bool_right_imp", Mode::Equivalent, implies);
  const Predicate follows = connective<std::greater_equal<>>("an implication", [](const Encoding& e) {
    e.encoder.any_of({e.truth(0), !e.truth(1)}, e.control());
  });
  table.add_reifiable({"bool_ge"}, follows);
  table.add_controlled("bool_left_imp", Mode::Equivalent, follows);

  table.add_reifiable({"bool_lt"}, connective<std::less<>>("a comparison of Booleans", [](const Encoding& e) {
                        e.encoder.all_of({!e.truth(0), e.truth(1)}, e.control());
                      }));
  table.add_reifiable({"bool_gt"},
                      connective<std::greater<>>("a comparison of Booleans", [](const Encoding& e) {
                        e.encoder.all_of({e.truth(0), !e.truth(1)}, e.control());
                      }));
  table.add_boolean_function("bool_and",
                             connective<std::logical_and<>>("a conjunction", [](const Encoding& e) {
                               e.encoder.all_of({e.truth(0), e.truth(1)}, e.control());
                             }));
  table.add_boolean_function("bool_or", connective<std::logical_or<>>("a disjunction", [](const Encoding& e) {
                               e.encoder.any_of({e.truth(0), e.truth(1)}, e.control());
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
                               [](const Encoding& e) {
                                 e.all_equal({e.view(0), e.view(1)});
                               }});
  Predicate conjunction{.called = "a conjunction",
                        .signature = "B*",
                        .meaning = [](const Evaluation& e) { return e.occurrences(0, 0) == 0; },
                        .is_conjunction = true,
                        .gecode = post_through_registry,
                        .determines = Determines::OnlyControl,
                        .solver = [](const Encoding& e) { e.encoder.all_of(e.truths(0), e.control()); }};
  table.add_boolean_function("array_bool_and", conjunction);
  conjunction.gecode = post_all_if;
  table.add_controlled("utvpi_all_if", Mode::Implied, conjunction);
  table.add({"assume"},
            {.called = "assume",
             .signature = "B*",
             .meaning = [](const Evaluation& e) { return e.occurrences(0, 0) == 0; },
             .assumes = true,
             .gecode = post_assumptions,
             .solver = [](const Encoding& e) { e.encoder.all_of(e.truths(0), Encoder::kAlways); }});
  table.add_boolean_function("array_bool_or",
                             {.called = "a disjunction",
                              .signature = "B*",
                              .meaning = [](const Evaluation& e) { return e.occurrences(0, 1) > 0; },
                              .clause = [](const Arguments& a) { return Clause{a.items(0)}; },
                              .gecode = post_through_registry,
                              .determines = Determines::OnlyControl,
                              .solver = encode_clause});
  table.add_boolean_function("array_bool_xor",
                             {.called = "xorall",
                              .signature = "B*",
                              .meaning = [](const Evaluation& e) { return e.occurrences(0, 1) % 2 == 1; },
                              .gecode = post_through_registry,
                              .solver = [](const Encoding& e) { e.encoder.odd(e.truths(0), e.control()); }});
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
       .solver = encode_clause});
}

}  // namespace utvpi::detail::flatzinc
