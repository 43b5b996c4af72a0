// Relations and operations on one or two sets.
#include <algorithm>

#include "flatzinc/predicates/encoding.hpp"
#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/narrowing.hpp"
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
  Wide total = 0;
  for (int i = 0; i < e.size(0); ++i) total += contains(e.set(2), e.number(0, i)) ? e.number(1, i) : 0;
  return total == e.number(3);
}

void narrow_member(const Narrowing& n) {
  const Ranges& possible = n[1].is_variable() ? n.model.variables[n[1].number].domain : n.constant_set(1);
  const Ranges left = intersection(possible, {n.of(0)});
  if (left.empty()) return n.fail();
  n.restrict(0, left.front().min, left.back().max);
}

// The learning solver takes no model with a set variable.
Predicate membership_row(const char* signature, Determines determines) {
  return {.called = "membership of a set",
          .signature = signature,
          .meaning = is_member,
          .bounds = narrow_member,
          .gecode = post_set_membership,
          .gecode_takes_wide = true,
          .determines = determines,
          .solver = [](const Encoding& e) { e.member(e.view(0), e.constant_set(1)); }};
}

}  // namespace

void add_sets(PredicateTable& table) {
  table.add_reifiable({"int_in"}, membership_row("N s", Determines::OnlyControl));
  table.add_reifiable({"set_in"}, membership_row("N S", Determines::Nothing));
  table.add_reifiable({"set_eq", "equal"},
                      {.called = "a comparison of sets",
                       .signature = "S S",
                       .meaning = [](const Evaluation& e) { return e.set(0) == e.set(1); },
                       .gecode = set_relation_poster(SetRelation::Equal)});
  table.add_reifiable({"set_ne"}, {.called = "a comparison of sets",
                                   .signature = "S S",
                                   .meaning = [](const Evaluation& e) { return e.set(0) != e.set(1); },
                                   .gecode = set_relation_poster(SetRelation::Unequal)});
  table.add_reifiable({"set_lt"},
                      {.called = "a comparison of sets",
                       .signature = "S S",
                       .meaning = [](const Evaluation& e) { return is_set_less(e.set(0), e.set(1)); },
                       .gecode = set_relation_poster(SetRelation::Less)});
  table.add_reifiable({"set_le"},
                      {.called = "a comparison of sets",
                       .signature = "S S",
                       .meaning = [](const Evaluation& e) { return !is_set_less(e.set(1), e.set(0)); },
                       .gecode = set_relation_poster(SetRelation::AtMost)});
  table.add_reifiable({"set_subset"},
                      {.called = "subset",
                       .signature = "S S",
                       .meaning = [](const Evaluation& e) { return covers(e.set(1), e.set(0)); },
                       .gecode = set_relation_poster(SetRelation::Subset)});
  table.add_reifiable({"set_superset"},
                      {.called = "superset",
                       .signature = "S S",
                       .meaning = [](const Evaluation& e) { return covers(e.set(0), e.set(1)); },
                       .gecode = set_relation_poster(SetRelation::Superset)});
  table.add({"disjoint"},
            {.called = "disjoint",
             .signature = "S S",
             .meaning = [](const Evaluation& e) { return intersection(e.set(0), e.set(1)).empty(); },
             .gecode = set_relation_poster(SetRelation::Disjoint)});
  table.add({"set_union"},
            {.called = "union",
             .signature = "S S S",
             .meaning = [](const Evaluation& e) { return joined(e.set(0), e.set(1)) == e.set(2); },
             .gecode = set_operation_poster(SetOperation::Union)});
  table.add({"set_intersect"},
            {.called = "intersect",
             .signature = "S S S",
             .meaning = [](const Evaluation& e) { return intersection(e.set(0), e.set(1)) == e.set(2); },
             .gecode = set_operation_poster(SetOperation::Intersection)});
  table.add({"set_diff"},
            {.called = "diff",
             .signature = "S S S",
             .meaning = [](const Evaluation& e) { return difference(e.set(0), e.set(1)) == e.set(2); },
             .gecode = set_operation_poster(SetOperation::Difference)});
  table.add({"set_symdiff"}, {.called = "symdiff",
                              .signature = "S S S",
                              .meaning = is_symmetric_difference,
                              .gecode = post_through_registry});
  table.add({"set_card"},
            {.called = "card",
             .signature = "S I",
             .meaning = [](const Evaluation& e) { return member_count(e.set(0)) == e.number(1); },
             .bounds = [](const Narrowing& n) { n.restrict(1, 0, kGecodeLimit); },
             .gecode = post_set_size});
  table.add({"set_convex"}, {.called = "set_convex",
                             .signature = "S",
                             .meaning = [](const Evaluation& e) { return e.set(0).size() <= 1; },
                             .gecode = post_through_registry});
  table.add({"set_weights"}, {.called = "sum_set",
                              .signature = "i= i= S I",
                              .meaning = is_weight_of_set,
                              .gecode = post_set_weights});
}

}  // namespace utvpi::detail::flatzinc
