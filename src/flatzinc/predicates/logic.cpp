// Boolean connectives and clauses.
#include <functional>

#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/table.hpp"

namespace utvpi::detail::flatzinc {
namespace {

template <class Operator>
bool connects(const Evaluation& e) {
  return Operator()(e.number(0), e.number(1));
}

}  // namespace

void add_logic(PredicateTable& table) {
  const Predicate differ{.called = "xor", .signature = "B B", .meaning = connects<std::not_equal_to<>>};
  const Predicate implies{
      .called = "an implication", .signature = "B B", .meaning = connects<std::less_equal<>>};
  const Predicate follows{
      .called = "an implication", .signature = "B B", .meaning = connects<std::greater_equal<>>};
  table.add_reifiable({"bool_ne"}, differ);
  table.add({"bool_not"}, differ);
  table.add_boolean_function("bool_xor", differ);
  table.add_reifiable({"bool_le"}, implies);
  table.add_controlled("bool_right_imp", Mode::Equivalent, implies);
  table.add_reifiable({"bool_ge"}, follows);
  table.add_controlled("bool_left_imp", Mode::Equivalent, follows);

  table.add_reifiable({"bool_eq"},
                      {.called = "an equivalence", .signature = "B B", .meaning = connects<std::equal_to<>>});
  table.add_reifiable(
      {"bool_lt"},
      {.called = "a comparison of Booleans", .signature = "B B", .meaning = connects<std::less<>>});
  table.add_reifiable(
      {"bool_gt"},
      {.called = "a comparison of Booleans", .signature = "B B", .meaning = connects<std::greater<>>});
  table.add({"bool2int"}, {.called = "bool2int", .signature = "B I", .meaning = connects<std::equal_to<>>});
  table.add_boolean_function(
      "bool_and", {.called = "a conjunction", .signature = "B B", .meaning = connects<std::logical_and<>>});
  table.add_boolean_function(
      "bool_or", {.called = "a disjunction", .signature = "B B", .meaning = connects<std::logical_or<>>});
  table.add_boolean_function(
      "array_bool_and", {.called = "a conjunction", .signature = "B*", .meaning = [](const Evaluation& e) {
                           return e.occurrences(0, 0) == 0;
                         }});
  table.add_boolean_function(
      "array_bool_or", {.called = "a disjunction", .signature = "B*", .meaning = [](const Evaluation& e) {
                          return e.occurrences(0, 1) > 0;
                        }});
  table.add_boolean_function("array_bool_xor",
                             {.called = "xorall", .signature = "B*", .meaning = [](const Evaluation& e) {
                                return e.occurrences(0, 1) % 2 == 1;
                              }});
  table.add_reifiable({"bool_clause"},
                      {.called = "a disjunction", .signature = "B* B*", .meaning = [](const Evaluation& e) {
                         return e.occurrences(0, 1) + e.occurrences(1, 0) > 0;
                       }});
}

}  // namespace utvpi::detail::flatzinc
