// Relations and operations on one or two sets.
#include <algorithm>

#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/narrowing.hpp"
#include "flatzinc/predicates/set_literals.hpp"
#include "flatzinc/predicates/table.hpp"
#include "flatzinc/ranges.hpp"

namespace utvpi::detail::flatzinc {
namespace {

bool is_member(const Evaluation& e) { return kinds::Member::is_in(e.number(0), e.set(1)); }

// MiniZinc orders sets as sorted lists, so {1,3} < {2}. Let m be the least member that only one set has. That
// set is the lesser if the other has a member above m, and the greater if not.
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

/// Of each pair of arguments, the first is a subset of the second.
void state_subsets(const Modelling& m, std::initializer_list<std::pair<int, int>> pairs,
                   solver::Control control) {
  solver::Literals exceptions{!control.if_false};
  for (const auto& [part, whole] : pairs) {
    for_each_run({m.set(part), m.set(whole)}, [&](const solver::Literals& held) {
      m.clause({!control.if_true, !held[0], held[1]});
      if (control.if_false != solver::kFalse) exceptions.push_back(m.conjunction({held[0], !held[1]}));
    });
  }
  m.clause(std::move(exceptions));
}

template <bool kEqual>
void state_set_equality(const Modelling& m) {
  state_subsets(m, {{0, 1}, {1, 0}}, kEqual ? m.control() : !m.control());
}

// From the greatest member down, `less` compares what is left of the two sets.
template <bool kStrict>
void state_set_order(const Modelling& m) {
  std::vector<solver::Literals> runs;
  for_each_run({m.set(0), m.set(1)}, [&](const solver::Literals& held) { runs.push_back(held); });
  solver::Literal less = kStrict ? solver::kFalse : solver::kTrue;
  std::array goes_on{solver::kFalse, solver::kFalse};
  for (auto held = runs.rbegin(); held != runs.rend(); ++held) {
    const solver::Literal only_a = m.conjunction({held->front(), !held->back()});
    const solver::Literal only_b = m.conjunction({!held->front(), held->back()});
    less = m.disjunction({m.conjunction({only_a, goes_on[1]}), m.conjunction({only_b, !goes_on[0]}),
                          m.conjunction({!only_a, !only_b, less})});
    for (const int side : {0, 1}) goes_on[side] = m.disjunction({goes_on[side], (*held)[side]});
  }
  m.clause({less}, m.control());
}

/// `kState` is given whether each argument holds a member.
template <void (*kState)(const Modelling&, const solver::Literals&)>
void state_by_member(const Modelling& m) {
  std::vector<SetLiterals> sets;
  for (const Value set : m.all()) sets.push_back(m.set(set));
  for_each_run(sets, [&](const solver::Literals& held) { kState(m, held); });
}

void in_at_most_one(const Modelling& m, const solver::Literals& held) { m.clause({!held[0], !held[1]}); }
void in_either(const Modelling& m, const solver::Literals& held) {
  m.clause({held[0], held[1]}, {held[2], !held[2]});
}
void in_both(const Modelling& m, const solver::Literals& held) {
  m.all_of({held[0], held[1]}, {held[2], !held[2]});
}
void in_first_only(const Modelling& m, const solver::Literals& held) {
  m.all_of({held[0], !held[1]}, {held[2], !held[2]});
}
void in_just_one(const Modelling& m, const solver::Literals& held) {
  m.add(kinds::Parity{held}, !solver::kAlways);
}

void state_set_size(const Modelling& m) {
  solver::LinearSum terms{{-1, m.view(1)}};
  for (const auto& [members, held] : m.set(0))
    terms.push_back({1, m.indicator(held) + (Wide{members.max} - members.min)});
  m.linear(terms, solver::Relation::Equal, 0);
}

void state_convex(const Modelling& m) {
  const SetLiterals set = m.set(0);
  solver::Literal begun = solver::kFalse;
  for (const auto& [members, held] : set) {
    m.clause({!held, !begun, holds_member(set, members.min - 1)});
    begun = m.disjunction({begun, held});
  }
}

void state_set_weights(const Modelling& m) {
  const SetLiterals set = m.set(2);
  solver::LinearSum terms{{-1, m.view(3)}};
  for (int i = 0; i < m.size(0); ++i)
    terms.push_back({m.constant(1, i), m.indicator(holds_member(set, m.constant(0, i)))});
  m.linear(terms, solver::Relation::Equal, 0);
}

Predicate membership_row(const char* signature, Determines determines) {
  return {.called = "membership of a set",
          .signature = signature,
          .meaning = is_member,
          .only_compares = true,
          .bounds = narrow_member,
          .gecode = post_set_membership,
          .gecode_takes_wide = true,
          .determines = determines,
          .solver = [](const Modelling& m) { state_membership(m, m.view(0), m.set(1), m.control()); }};
}

}  // namespace

void add_sets(PredicateTable& table) {
  table.add_reifiable({"int_in"}, membership_row("N s", Determines::OnlyControl));
  table.add_reifiable({"set_in"}, membership_row("N S", Determines::Nothing));
  table.add_reifiable({"set_eq", "equal"},
                      {.called = "a comparison of sets",
                       .signature = "S S",
                       .meaning = [](const Evaluation& e) { return e.set(0) == e.set(1); },
                       .gecode = set_relation_poster(SetRelation::Equal),
                       .solver = state_set_equality<true>});
  table.add_reifiable({"set_ne"}, {.called = "a comparison of sets",
                                   .signature = "S S",
                                   .meaning = [](const Evaluation& e) { return e.set(0) != e.set(1); },
                                   .gecode = set_relation_poster(SetRelation::Unequal),
                                   .solver = state_set_equality<false>});
  table.add_reifiable({"set_lt"},
                      {.called = "a comparison of sets",
                       .signature = "S S",
                       .meaning = [](const Evaluation& e) { return is_set_less(e.set(0), e.set(1)); },
                       .gecode = set_relation_poster(SetRelation::Less),
                       .solver = state_set_order<true>});
  table.add_reifiable({"set_le"},
                      {.called = "a comparison of sets",
                       .signature = "S S",
                       .meaning = [](const Evaluation& e) { return !is_set_less(e.set(1), e.set(0)); },
                       .gecode = set_relation_poster(SetRelation::AtMost),
                       .solver = state_set_order<false>});
  table.add_reifiable({"set_subset"},
                      {.called = "subset",
                       .signature = "S S",
                       .meaning = [](const Evaluation& e) { return covers(e.set(1), e.set(0)); },
                       .gecode = set_relation_poster(SetRelation::Subset),
                       .solver =
                           [](const Modelling& m) {
                             state_subsets(m, {{0, 1}}, m.control());
                           }});
  table.add_reifiable({"set_superset"},
                      {.called = "superset",
                       .signature = "S S",
                       .meaning = [](const Evaluation& e) { return covers(e.set(0), e.set(1)); },
                       .gecode = set_relation_poster(SetRelation::Superset),
                       .solver =
                           [](const Modelling& m) {
                             state_subsets(m, {{1, 0}}, m.control());
                           }});
  table.add({"disjoint"},
            {.called = "disjoint",
             .signature = "S S",
             .meaning = [](const Evaluation& e) { return intersection(e.set(0), e.set(1)).empty(); },
             .gecode = set_relation_poster(SetRelation::Disjoint),
             .solver = state_by_member<in_at_most_one>});
  table.add({"set_union"},
            {.called = "union",
             .signature = "S S S",
             .meaning = [](const Evaluation& e) { return joined(e.set(0), e.set(1)) == e.set(2); },
             .gecode = set_operation_poster(SetOperation::Union),
             .solver = state_by_member<in_either>});
  table.add({"set_intersect"},
            {.called = "intersect",
             .signature = "S S S",
             .meaning = [](const Evaluation& e) { return intersection(e.set(0), e.set(1)) == e.set(2); },
             .gecode = set_operation_poster(SetOperation::Intersection),
             .solver = state_by_member<in_both>});
  table.add({"set_diff"},
            {.called = "diff",
             .signature = "S S S",
             .meaning = [](const Evaluation& e) { return difference(e.set(0), e.set(1)) == e.set(2); },
             .gecode = set_operation_poster(SetOperation::Difference),
             .solver = state_by_member<in_first_only>});
  table.add({"set_symdiff"}, {.called = "symdiff",
                              .signature = "S S S",
                              .meaning = is_symmetric_difference,
                              .gecode = post_through_registry,
                              .solver = state_by_member<in_just_one>});
  table.add({"set_card"},
            {.called = "card",
             .signature = "S I",
             .meaning = [](const Evaluation& e) { return member_count(e.set(0)) == e.number(1); },
             .bounds = [](const Narrowing& n) { n.restrict(1, 0, kGecodeLimit); },
             .gecode = post_set_size,
             .solver = state_set_size});
  table.add({"set_convex"}, {.called = "set_convex",
                             .signature = "S",
                             .meaning = [](const Evaluation& e) { return e.set(0).size() <= 1; },
                             .gecode = post_through_registry,
                             .solver = state_convex});
  table.add({"set_weights"}, {.called = "sum_set",
                              .signature = "i= i= S I",
                              .meaning = is_weight_of_set,
                              .gecode = post_set_weights,
                              .solver = state_set_weights});
}

}  // namespace utvpi::detail::flatzinc
