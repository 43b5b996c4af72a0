// The constraints on arrays of sets, and the channels between sets and other variables.
#include <algorithm>
#include <optional>
#include <vector>

#include "flatzinc/predicates/encoding.hpp"
#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/table.hpp"
#include "flatzinc/ranges.hpp"
#include "solver/encodings/ordering.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// Whether each member of `set` is an index of array `i`, which starts at `first`.
bool indexes(const Evaluation& e, const Ranges& set, int i, Integer first) {
  return set.empty() ||
         (e.has_position(i, set.front().min - first) && e.has_position(i, set.back().max - first));
}

/// The elements of array `i`, which starts at `first`, at the indices in `set`. Nothing if one is out of
/// range.
std::optional<std::vector<Value>> picked(const Evaluation& e, const Ranges& set, int i, Integer first) {
  if (!indexes(e, set, i, first)) return std::nullopt;
  std::vector<Value> items;
  for (const Range range : set) {
    items.insert(items.end(), e.items(i).begin() + (range.min - first),
                 e.items(i).begin() + (range.max - first + 1));
  }
  return items;
}

Ranges all_ranges(const Evaluation& e, std::span<const Value> sets) {
  Ranges parts;
  for (const Value set : sets) parts.insert(parts.end(), e.set(set).begin(), e.set(set).end());
  return parts;
}

bool is_union(const Evaluation& e, std::span<const Value> sets, const Ranges& whole) {
  return union_of(all_ranges(e, sets)) == whole;
}

bool is_partition(const Evaluation& e, std::span<const Value> sets, const Ranges& whole) {
  Wide members = 0;
  for (const Value set : sets) members += member_count(e.set(set));
  return members == member_count(whole) && is_union(e, sets, whole);
}

bool is_set_element(const Evaluation& e) {
  return e.has_position(1, e.number(0) - 1) && e.set(1, e.number(0) - 1) == e.set(2);
}

template <auto kCombines>
bool combines_picked(const Evaluation& e) {
  const auto sets = picked(e, e.set(0), 1, 1);
  return sets && kCombines(e, *sets, e.set(2));
}

// The intersection of no sets is the universe, if one is given.
bool is_intersection(const Evaluation& e, std::span<const Value> sets, const Ranges& common) {
  if (sets.empty()) return e.all().size() == 4 && e.set(3) == common;
  Ranges so_far = e.set(sets.front());
  for (const Value set : sets) so_far = intersection(so_far, e.set(set));
  return so_far == common;
}

// The second argument, if there is one, is their union.
bool is_set_sequence(const Evaluation& e) {
  const Ranges parts = all_ranges(e, e.items(0));
  const auto out_of_order = [](Range a, Range b) { return a.max >= b.min; };
  return std::adjacent_find(parts.begin(), parts.end(), out_of_order) == parts.end() &&
         (e.all().size() == 1 || union_of(parts) == e.set(1));
}

bool member_precedes(const Evaluation& e) {
  for (const Value set : e.items(0)) {
    const bool has_earlier = contains(e.set(set), e.number(1));
    if (has_earlier != contains(e.set(set), e.number(2))) return has_earlier;
  }
  return true;
}

bool is_linked_to_booleans(const Evaluation& e) {
  for (int i = 0; i < e.size(1); ++i) {
    if (contains(e.set(0), e.number(2) + i) != (e.number(1, i) != 0)) return false;
  }
  return indexes(e, e.set(0), 1, e.number(2));
}

// x[i] = j <-> i in y[j]. If each i is in y[x[i]] and the sets have |x| members in all, they have no others.
bool is_int_set_channel(const Evaluation& e) {
  Wide members = 0;
  for (const Value set : e.items(2)) members += member_count(e.set(set));
  for (int i = 0; i < e.size(0); ++i) {
    const Integer j = e.number(0, i) - e.number(3);
    if (!e.has_position(2, j) || !contains(e.set(2, j), e.number(1) + i)) return false;
  }
  return members == e.size(0);
}

// Whether j in from[i] implies i in to[j].
bool points_back(const Evaluation& e, int from, int to) {
  for (int i = 0; i < e.size(from); ++i) {
    const auto named = picked(e, e.set(from, i), to, e.number(to + 2));
    const auto names_it = [&](Value set) { return contains(e.set(set), e.number(from + 2) + i); };
    if (!named || !std::all_of(named->begin(), named->end(), names_it)) return false;
  }
  return true;
}

bool is_range(const Evaluation& e) {
  const auto items = picked(e, e.set(2), 0, e.number(1));
  if (!items) return false;
  Numbers values;
  for (const Value item : *items) values.push_back(e.number(item));
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  const auto is_listed = [&](Integer value) { return contains(e.set(3), value); };
  return std::ssize(values) == member_count(e.set(3)) && std::all_of(values.begin(), values.end(), is_listed);
}

template <bool kPartition>
void encode_union_of_all(const Encoding& e) {
  encode_union(e.encoder, e.sets(0), Encoding::Literals(e.size(0), solver::kTrue), e.set(1), kPartition);
}

void encode_sequence(const Encoding& e) {
  encode_set_sequence(e.encoder, e.sets(0));
  if (e.all().size() == 2) encode_union_of_all<false>(e);
}

template <bool kPartition>
void encode_union_of_picked(const Encoding& e) {
  encode_union(e.encoder, e.sets(1), members_from(e.encoder, e.set(0), 1, e.size(1)), e.set(2), kPartition);
}

void encode_intersection_of_picked(const Encoding& e) {
  encode_intersection(e.encoder, e.sets(1), members_from(e.encoder, e.set(0), 1, e.size(1)), e.set(2),
                      e.all().size() == 4 ? std::optional(e.set(3)) : std::nullopt);
}

void encode_member_precedence(const Encoding& e) {
  Encoding::Views earlier;
  Encoding::Views later;
  for (const solver::Set& set : e.sets(0)) {
    earlier.push_back(e.encoder.indicator(holds_member(set, e.constant(1))));
    later.push_back(e.encoder.indicator(holds_member(set, e.constant(2))));
  }
  encode_lex_order(e.encoder, later, earlier, false);
}

void encode_link_to_booleans(const Encoding& e) {
  const Encoding::Literals held = members_from(e.encoder, e.set(0), e.constant(2), e.size(1));
  for (int i = 0; i < e.size(1); ++i) e.encoder.same(held[i], e.truth(e.items(1)[i]));
}

/// Set j of array `sets` holds `first` + i exactly if `points(i, j)` does.
template <class Points>
void encode_back_pointers(const Encoding& e, int sets, Integer first, int count, Points points) {
  for (int j = 0; j < e.size(sets); ++j) {
    const Encoding::Literals held = members_from(e.encoder, e.set(e.items(sets)[j]), first, count);
    for (int i = 0; i < count; ++i) e.encoder.same(held[i], points(i, j));
  }
}

void encode_int_set_channel(const Encoding& e) {
  const Encoding::Views places = e.views(0, e.constant(3));
  for (const View place : places) e.encoder.confine(place, 0, e.size(2) - 1);
  encode_back_pointers(e, 2, e.constant(1), e.size(0),
                       [&](int i, int j) { return e.encoder.equals(places[i], j); });
}

void encode_inverse_sets(const Encoding& e) {
  std::vector<Encoding::Literals> held;
  for (const solver::Set& set : e.sets(0))
    held.push_back(members_from(e.encoder, set, e.constant(3), e.size(1)));
  encode_back_pointers(e, 1, e.constant(2), e.size(0), [&](int i, int j) { return held[i][j]; });
}

void encode_range(const Encoding& e) {
  encode_image(e.encoder, e.views(0), members_from(e.encoder, e.set(2), e.constant(1), e.size(0)), e.set(3));
}

}  // namespace

void add_set_globals(PredicateTable& table) {
  table.add(
      {"array_set_element", "array_var_set_element"},
      {.called = "an array access",
       .signature = "I S* S",
       .meaning = is_set_element,
       .gecode = post_set_element,
       .solver = [](const Encoding& e) { encode_set_element(e.encoder, e.view(0), e.sets(1), e.set(2)); }});
  table.add({"array_set_union"},
            {.called = "array_union",
             .signature = "S* S",
             .meaning = [](const Evaluation& e) { return is_union(e, e.items(0), e.set(1)); },
             .gecode = post_through_registry,
             .solver = encode_union_of_all<false>});
  table.add({"array_set_partition"},
            {.called = "partition_set",
             .signature = "S* S",
             .meaning = [](const Evaluation& e) { return is_partition(e, e.items(0), e.set(1)); },
             .gecode = post_through_registry,
             .solver = encode_union_of_all<true>});
  table.add({"array_set_seq"}, {.called = "a sequence of sets",
                                .signature = "S*",
                                .meaning = is_set_sequence,
                                .gecode = post_set_sequence,
                                .solver = encode_sequence});
  table.add({"array_set_seq_union"}, {.called = "a sequence of sets",
                                      .signature = "S* S",
                                      .meaning = is_set_sequence,
                                      .gecode = post_set_sequence,
                                      .solver = encode_sequence});
  table.add({"array_set_element_union"}, {.called = "a union of chosen sets",
                                          .signature = "S S* S",
                                          .meaning = combines_picked<is_union>,
                                          .gecode = post_through_registry,
                                          .solver = encode_union_of_picked<false>});
  table.add({"array_set_element_partition"}, {.called = "a partition into chosen sets",
                                              .signature = "S S* S",
                                              .meaning = combines_picked<is_partition>,
                                              .gecode = post_through_registry,
                                              .solver = encode_union_of_picked<true>});
  table.add({"array_set_element_intersect"}, {.called = "an intersection of chosen sets",
                                              .signature = "S S* S",
                                              .meaning = combines_picked<is_intersection>,
                                              .gecode = post_through_registry,
                                              .solver = encode_intersection_of_picked});
  table.add({"array_set_element_intersect_in"}, {.called = "an intersection of chosen sets",
                                                 .signature = "S S* S s",
                                                 .meaning = combines_picked<is_intersection>,
                                                 .gecode = post_intersection_in_universe,
                                                 .solver = encode_intersection_of_picked});
  table.add({"precede_set"}, {.called = "value_precede",
                              .signature = "S* i i",
                              .meaning = member_precedes,
                              .gecode = post_set_precedence,
                              .solver = encode_member_precedence});
  table.add({"link_set_to_booleans"}, {.called = "link_set_to_booleans",
                                       .signature = "S B* i",
                                       .meaning = is_linked_to_booleans,
                                       .gecode = post_link_to_booleans,
                                       .solver = encode_link_to_booleans});
  table.add({"int_set_channel"}, {.called = "int_set_channel",
                                  .signature = "I* i S* i",
                                  .meaning = is_int_set_channel,
                                  .gecode = post_int_set_channel,
                                  .solver = encode_int_set_channel});
  table.add({"inverse_set"},
            {.called = "inverse_set",
             .signature = "S* S* i i",
             .meaning = [](const Evaluation& e) { return points_back(e, 0, 1) && points_back(e, 1, 0); },
             .gecode = post_inverse_sets,
             .solver = encode_inverse_sets});
  table.add({"range"}, {.called = "range",
                        .signature = "I* i S S",
                        .meaning = is_range,
                        .gecode = post_range,
                        .solver = encode_range});
}

}  // namespace utvpi::detail::flatzinc
