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

template <bool kEqual>
void encode_set_equality(const Encoding& e) {
  encode_subsets(e.encoder, {{e.set(0), e.set(1)}, {e.set(1), e.set(0)}},
                 kEqual ? e.control() : !e.control());
}

/// `kPost` is given whether each argument holds a member.
template <void (*kPost)(Encoder&, const Encoding::Literals&)>
void encode_by_member(const Encoding& e) {
  solver::Sets sets;
  for (const Value set : e.all()) sets.push_back(e.set(set));
  for_each_stretch(
      sets, [&](solver::Interval /*members*/, const Encoding::Literals& held) { kPost(e.encoder, held); });
}

void in_at_most_one(Encoder& encoder, const Encoding::Literals& held) { encoder.at_most_one(held); }
void in_either(Encoder& encoder, const Encoding::Literals& held) {
  encoder.any_of({held[0], held[1]}, {held[2], !held[2]});
}
void in_both(Encoder& encoder, const Encoding::Literals& held) {
  encoder.all_of({held[0], held[1]}, {held[2], !held[2]});
}
void in_first_only(Encoder& encoder, const Encoding::Literals& held) {
  encoder.all_of({held[0], !held[1]}, {held[2], !held[2]});
}
void in_just_one(Encoder& encoder, const Encoding::Literals& held) { encoder.odd(held, !Encoder::kAlways); }

void encode_set_weights(const Encoding& e) {
  const solver::Set set = e.set(2);
  Encoder::Terms terms{{-1, e.view(3)}};
  for (int i = 0; i < e.size(0); ++i)
    terms.push_back({e.constant(1, i), e.encoder.indicator(holds_member(set, e.constant(0, i)))});
  e.encoder.linear(terms, solver::Relation::Equal, 0);
}

Predicate membership_row(const char* signature, Determines determines) {
  return {
      .called = "membership of a set",
      .signature = signature,
      .meaning = is_member,
      .only_compares = true,
      .bounds = narrow_member,
      .gecode = post_set_membership,
      .gecode_takes_wide = true,
      .determines = determines,
      .solver = [](const Encoding& e) { encode_membership(e.encoder, e.view(0), e.set(1), e.control()); }};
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
                       .solver = encode_set_equality<true>});
  table.add_reifiable({"set_ne"}, {.called = "a comparison of sets",
                                   .signature = "S S",
                                   .meaning = [](const Evaluation& e) { return e.set(0) != e.set(1); },
                                   .gecode = set_relation_poster(SetRelation::Unequal),
                                   .solver = encode_set_equality<false>});
  table.add_reifiable(
      {"set_lt"},
      {.called = "a comparison of sets",
       .signature = "S S",
       .meaning = [](const Evaluation& e) { return is_set_less(e.set(0), e.set(1)); },
       .gecode = set_relation_poster(SetRelation::Less),
       .solver =
           [](const Encoding& e) { encode_set_order(e.encoder, e.set(0), e.set(1), true, e.control()); }});
  table.add_reifiable(
      {"set_le"},
      {.called = "a comparison of sets",
       .signature = "S S",
       .meaning = [](const Evaluation& e) { return !is_set_less(e.set(1), e.set(0)); },
       .gecode = set_relation_poster(SetRelation::AtMost),
       .solver =
           [](const Encoding& e) { encode_set_order(e.encoder, e.set(0), e.set(1), false, e.control()); }});
  table.add_reifiable({"set_subset"},
                      {.called = "subset",
                       .signature = "S S",
                       .meaning = [](const Evaluation& e) { return covers(e.set(1), e.set(0)); },
                       .gecode = set_relation_poster(SetRelation::Subset),
                       .solver =
                           [](const Encoding& e) {
                             encode_subsets(e.encoder, {{e.set(0), e.set(1)}}, e.control());
                           }});
  table.add_reifiable({"set_superset"},
                      {.called = "superset",
                       .signature = "S S",
                       .meaning = [](const Evaluation& e) { return covers(e.set(0), e.set(1)); },
                       .gecode = set_relation_poster(SetRelation::Superset),
                       .solver =
                           [](const Encoding& e) {
                             encode_subsets(e.encoder, {{e.set(1), e.set(0)}}, e.control());
                           }});
  table.add({"disjoint"},
            {.called = "disjoint",
             .signature = "S S",
             .meaning = [](const Evaluation& e) { return intersection(e.set(0), e.set(1)).empty(); },
             .gecode = set_relation_poster(SetRelation::Disjoint),
             .solver = encode_by_member<in_at_most_one>});
  table.add({"set_union"},
            {.called = "union",
             .signature = "S S S",
             .meaning = [](const Evaluation& e) { return joined(e.set(0), e.set(1)) == e.set(2); },
             .gecode = set_operation_poster(SetOperation::Union),
             .solver = encode_by_member<in_either>});
  table.add({"set_intersect"},
            {.called = "intersect",
             .signature = "S S S",
             .meaning = [](const Evaluation& e) { return intersection(e.set(0), e.set(1)) == e.set(2); },
             .gecode = set_operation_poster(SetOperation::Intersection),
             .solver = encode_by_member<in_both>});
  table.add({"set_diff"},
            {.called = "diff",
             .signature = "S S S",
             .meaning = [](const Evaluation& e) { return difference(e.set(0), e.set(1)) == e.set(2); },
             .gecode = set_operation_poster(SetOperation::Difference),
             .solver = encode_by_member<in_first_only>});
  table.add({"set_symdiff"}, {.called = "symdiff",
                              .signature = "S S S",
                              .meaning = is_symmetric_difference,
                              .gecode = post_through_registry,
                              .solver = encode_by_member<in_just_one>});
  table.add({"set_card"},
            {.called = "card",
             .signature = "S I",
             .meaning = [](const Evaluation& e) { return member_count(e.set(0)) == e.number(1); },
             .bounds = [](const Narrowing& n) { n.restrict(1, 0, kGecodeLimit); },
             .gecode = post_set_size,
             .solver = [](const Encoding& e) { encode_set_size(e.encoder, e.set(0), e.view(1)); }});
  table.add({"set_convex"}, {.called = "set_convex",
                             .signature = "S",
                             .meaning = [](const Evaluation& e) { return e.set(0).size() <= 1; },
                             .gecode = post_through_registry,
                             .solver = [](const Encoding& e) { encode_convex(e.encoder, e.set(0)); }});
  table.add({"set_weights"}, {.called = "sum_set",
                              .signature = "i= i= S I",
                              .meaning = is_weight_of_set,
                              .gecode = post_set_weights,
                              .solver = encode_set_weights});
}

}  // namespace utvpi::detail::flatzinc
