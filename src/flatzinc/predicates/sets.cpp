// Relations and operations on one or two sets.
#include <algorithm>

#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/table.hpp"
#include "flatzinc/ranges.hpp"

namespace utvpi::detail::flatzinc {
namespace {

bool is_member(const Evaluation& e) { return contains(e.set(1), e.number(0)); }

// MiniZinc orders sets as sorted lists, so {1,3} < {2}. At the least member that only one set has, that set
// is the lesser unless the other has ended.
bool is_set_less(const Ranges& a, const Ranges& b) {
  const Ranges only_a = difference(a, b);
  const Ranges only_b = difference(b, a);
  if (!only_a.empty() && (only_b.empty() || only_a.front().min < only_b.front().min)) {
    return !b.empty() && b.back().max > only_a.front().min;
  }
  return !only_b.empty() && (a.empty() || a.back().max < only_b.front().min);
}

Ranges joined(Ranges a, const Ranges& b) {
  a.insert(a.end(), b.begin(), b.end());
  return union_of(std::move(a));
}

bool is_symmetric_difference(const Evaluation& e) {
  return joined(difference(e.set(0), e.set(1)), difference(e.set(1), e.set(0))) == e.set(2);
}

bool is_weight_of_set(const Evaluation& e) {
  Int128 total = 0;
  for (int i = 0; i < e.size(0); ++i) total += contains(e.set(2), e.number(0, i)) ? e.number(1, i) : 0;
  return total == e.number(3);
}

}  // namespace

void add_sets(PredicateTable& table) {
  table.add_reifiable({"int_in"},
                      {.called = "membership of a set", .signature = "N s", .meaning = is_member});
  table.add_reifiable({"set_in"},
                      {.called = "membership of a set", .signature = "N S", .meaning = is_member});
  table.add_reifiable({"set_eq", "equal"},
                      {.called = "a comparison of sets",
                       .signature = "S S",
                       .meaning = [](const Evaluation& e) { return e.set(0) == e.set(1); }});
  table.add_reifiable({"set_ne"}, {.called = "a comparison of sets",
                                   .signature = "S S",
                                   .meaning = [](const Evaluation& e) { return e.set(0) != e.set(1); }});
  table.add_reifiable(
      {"set_lt"}, {.called = "a comparison of sets", .signature = "S S", .meaning = [](const Evaluation& e) {
                     return is_set_less(e.set(0), e.set(1));
                   }});
  table.add_reifiable(
      {"set_le"}, {.called = "a comparison of sets", .signature = "S S", .meaning = [](const Evaluation& e) {
                     return !is_set_less(e.set(1), e.set(0));
                   }});
  table.add_reifiable({"set_subset"},
                      {.called = "subset", .signature = "S S", .meaning = [](const Evaluation& e) {
                         return covers(e.set(1), e.set(0));
                       }});
  table.add_reifiable({"set_superset"},
                      {.called = "superset", .signature = "S S", .meaning = [](const Evaluation& e) {
                         return covers(e.set(0), e.set(1));
                       }});
  table.add({"disjoint"}, {.called = "disjoint", .signature = "S S", .meaning = [](const Evaluation& e) {
                             return intersection(e.set(0), e.set(1)).empty();
                           }});
  table.add({"set_union"}, {.called = "union", .signature = "S S S", .meaning = [](const Evaluation& e) {
                              return joined(e.set(0), e.set(1)) == e.set(2);
                            }});
  table.add({"set_intersect"},
            {.called = "intersect", .signature = "S S S", .meaning = [](const Evaluation& e) {
               return intersection(e.set(0), e.set(1)) == e.set(2);
             }});
  table.add({"set_diff"}, {.called = "diff", .signature = "S S S", .meaning = [](const Evaluation& e) {
                             return difference(e.set(0), e.set(1)) == e.set(2);
                           }});
  table.add({"set_symdiff"}, {.called = "symdiff", .signature = "S S S", .meaning = is_symmetric_difference});
  table.add({"set_card"}, {.called = "card", .signature = "S I", .meaning = [](const Evaluation& e) {
                             return member_count(e.set(0)) == e.number(1);
                           }});
  table.add({"set_convex"}, {.called = "set_convex", .signature = "S", .meaning = [](const Evaluation& e) {
                               return e.set(0).size() <= 1;
                             }});
  table.add({"set_weights"}, {.called = "sum_set", .signature = "i= i= S I", .meaning = is_weight_of_set});
}

}  // namespace utvpi::detail::flatzinc
