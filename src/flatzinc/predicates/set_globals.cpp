// The constraints on arrays of sets, and the channels between sets and other variables.
#include <algorithm>
#include <optional>
#include <vector>

#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/set_literals.hpp"
#include "flatzinc/predicates/table.hpp"
#include "flatzinc/ranges.hpp"
#include "solver/model/kinds/ordering.hpp"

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

/// The sets of an array, followed by some others.
std::vector<SetLiterals> sets_of(const Modelling& m, int array, const std::vector<SetLiterals>& others = {}) {
  std::vector<SetLiterals> all;
  for (const Value set : m.items(array)) all.push_back(m.set(set));
  all.insert(all.end(), others.begin(), others.end());
  return all;
}

/// For each of `count` members from `first` on, whether the set holds it. It may hold no others.
solver::Literals members_from(const Modelling& m, const SetLiterals& set, Wide first, int count) {
  for (const auto& [members, held] : set) {
    if (members.min < first || members.max >= first + count) m.clause({!held});
  }
  solver::Literals all(count);
  for (int i = 0; i < count; ++i) all[i] = holds_member(set, first + i);
  return all;
}

void state_set_element(const Modelling& m) {
  m.confine(m.view(0), 1, m.size(1));
  for_each_run(sets_of(m, 1, {m.set(2)}), [&](const solver::Literals& held) {
    solver::Views items(m.size(1));
    for (int i = 0; i < m.size(1); ++i) items[i] = m.indicator(held[i]);
    m.add(kinds::Element{m.view(0), solver::shared_array(std::move(items)), m.indicator(held.back())});
  });
}

/// The argument after the array is the union of its `chosen` sets. In a partition, those share no member.
void state_union(const Modelling& m, int array, const solver::Literals& chosen, bool partition) {
  for_each_run(sets_of(m, array, {m.set(array + 1)}), [&](const solver::Literals& held) {
    solver::Literals sources;
    solver::LinearSum count;
    for (std::size_t i = 0; i < chosen.size(); ++i) {
      sources.push_back(m.conjunction({chosen[i], held[i]}));
      count.push_back({1, m.indicator(sources.back())});
    }
    if (partition) m.linear(count, solver::Relation::AtMost, 1);
    m.clause(std::move(sources), {held.back(), !held.back()});
  });
}

template <bool kPartition>
void state_union_of_all(const Modelling& m) {
  state_union(m, 0, solver::Literals(m.size(0), solver::kTrue), kPartition);
}

template <bool kPartition>
void state_union_of_picked(const Modelling& m) {
  state_union(m, 1, members_from(m, m.set(0), 1, m.size(1)), kPartition);
}

// `begun[i]` says that a set after the i-th holds one of the members so far.
void state_sequence(const Modelling& m) {
  solver::Literals begun(m.size(0), solver::kFalse);
  for_each_run(sets_of(m, 0), [&](const solver::Literals& held) {
    for (std::size_t i = begun.size() - 1; i-- > 0;) {
      begun[i] = m.disjunction({begun[i], begun[i + 1], held[i + 1]});
      m.clause({!begun[i], !held[i]});
    }
  });
  if (m.all().size() == 2) state_union_of_all<false>(m);
}

void state_intersection_of_picked(const Modelling& m) {
  const bool has_universe = m.all().size() == 4;
  const solver::Literals chosen = members_from(m, m.set(0), 1, m.size(1));
  const solver::Literal any_chosen = m.disjunction(chosen);
  if (!has_universe) m.clause({any_chosen});
  for_each_run(sets_of(m, 1, {has_universe ? m.set(3) : SetLiterals(), m.set(2)}),
               [&](const solver::Literals& held) {
                 solver::Literals conditions{m.disjunction({any_chosen, held[chosen.size()]})};
                 for (std::size_t i = 0; i < chosen.size(); ++i)
                   conditions.push_back(m.disjunction({!chosen[i], held[i]}));
                 m.all_of(std::move(conditions), {held.back(), !held.back()});
               });
}

void state_member_precedence(const Modelling& m) {
  kinds::LexLess order{{}, {}, false};
  for (const SetLiterals& set : sets_of(m, 0)) {
    order.x.push_back(m.indicator(holds_member(set, m.constant(2))));
    order.y.push_back(m.indicator(holds_member(set, m.constant(1))));
  }
  m.add(order);
}

void state_link_to_booleans(const Modelling& m) {
  const solver::Literals held = members_from(m, m.set(0), m.constant(2), m.size(1));
  for (int i = 0; i < m.size(1); ++i) m.same(held[i], m.truth(m.items(1)[i]));
}

/// Set j of array `sets` holds `first` + i exactly if `points(i, j)` does.
template <class Points>
void state_back_pointers(const Modelling& m, int sets, Integer first, int count, Points points) {
  for (int j = 0; j < m.size(sets); ++j) {
    const solver::Literals held = members_from(m, m.set(m.items(sets)[j]), first, count);
    for (int i = 0; i < count; ++i) m.same(held[i], points(i, j));
  }
}

void state_int_set_channel(const Modelling& m) {
  const solver::Views places = m.views(0, m.constant(3));
  for (const View place : places) m.confine(place, 0, m.size(2) - 1);
  state_back_pointers(m, 2, m.constant(1), m.size(0), [&](int i, int j) { return m.equals(places[i], j); });
}

void state_inverse_sets(const Modelling& m) {
  std::vector<solver::Literals> held;
  for (const SetLiterals& set : sets_of(m, 0)) held.push_back(members_from(m, set, m.constant(3), m.size(1)));
  state_back_pointers(m, 1, m.constant(2), m.size(0), [&](int i, int j) { return held[i][j]; });
}

void state_range(const Modelling& m) {
  const solver::Views items = m.views(0);
  const solver::Literals chosen = members_from(m, m.set(2), m.constant(1), m.size(0));
  const SetLiterals image = m.set(3);
  for (int i = 0; i < m.size(0); ++i) state_membership(m, items[i], image, {chosen[i], solver::kFalse});
  for (const auto& [members, held] : image) {
    if (Wide{members.max} - members.min >= m.size(0)) {
      m.clause({!held});
      continue;
    }
    for (Integer member = members.min; member <= members.max; ++member) {
      solver::Literals sources{!held};
      for (int i = 0; i < m.size(0); ++i)
        sources.push_back(m.conjunction({chosen[i], m.equals(items[i], member)}));
      m.clause(std::move(sources));
    }
  }
}

}  // namespace

void add_set_globals(PredicateTable& table) {
  table.add({"array_set_element", "array_var_set_element"}, {.called = "an array access",
                                                             .signature = "I S* S",
                                                             .meaning = is_set_element,
                                                             .gecode = post_set_element,
                                                             .solver = state_set_element});
  table.add({"array_set_union"},
            {.called = "array_union",
             .signature = "S* S",
             .meaning = [](const Evaluation& e) { return is_union(e, e.items(0), e.set(1)); },
             .gecode = post_through_registry,
             .solver = state_union_of_all<false>});
  table.add({"array_set_partition"},
            {.called = "partition_set",
             .signature = "S* S",
             .meaning = [](const Evaluation& e) { return is_partition(e, e.items(0), e.set(1)); },
             .gecode = post_through_registry,
             .solver = state_union_of_all<true>});
  table.add({"array_set_seq"}, {.called = "a sequence of sets",
                                .signature = "S*",
                                .meaning = is_set_sequence,
                                .gecode = post_set_sequence,
                                .solver = state_sequence});
  table.add({"array_set_seq_union"}, {.called = "a sequence of sets",
                                      .signature = "S* S",
                                      .meaning = is_set_sequence,
                                      .gecode = post_set_sequence,
                                      .solver = state_sequence});
  table.add({"array_set_element_union"}, {.called = "a union of chosen sets",
                                          .signature = "S S* S",
                                          .meaning = combines_picked<is_union>,
                                          .gecode = post_through_registry,
                                          .solver = state_union_of_picked<false>});
  table.add({"array_set_element_partition"}, {.called = "a partition into chosen sets",
                                              .signature = "S S* S",
                                              .meaning = combines_picked<is_partition>,
                                              .gecode = post_through_registry,
                                              .solver = state_union_of_picked<true>});
  table.add({"array_set_element_intersect"}, {.called = "an intersection of chosen sets",
                                              .signature = "S S* S",
                                              .meaning = combines_picked<is_intersection>,
                                              .gecode = post_through_registry,
                                              .solver = state_intersection_of_picked});
  table.add({"array_set_element_intersect_in"}, {.called = "an intersection of chosen sets",
                                                 .signature = "S S* S s",
                                                 .meaning = combines_picked<is_intersection>,
                                                 .gecode = post_intersection_in_universe,
                                                 .solver = state_intersection_of_picked});
  table.add({"precede_set"}, {.called = "value_precede",
                              .signature = "S* i i",
                              .meaning = member_precedes,
                              .gecode = post_set_precedence,
                              .solver = state_member_precedence});
  table.add({"link_set_to_booleans"}, {.called = "link_set_to_booleans",
                                       .signature = "S B* i",
                                       .meaning = is_linked_to_booleans,
                                       .gecode = post_link_to_booleans,
                                       .solver = state_link_to_booleans});
  table.add({"int_set_channel"}, {.called = "int_set_channel",
                                  .signature = "I* i S* i",
                                  .meaning = is_int_set_channel,
                                  .gecode = post_int_set_channel,
                                  .solver = state_int_set_channel});
  table.add({"inverse_set"},
            {.called = "inverse_set",
             .signature = "S* S* i i",
             .meaning = [](const Evaluation& e) { return points_back(e, 0, 1) && points_back(e, 1, 0); },
             .gecode = post_inverse_sets,
             .solver = state_inverse_sets});
  table.add({"range"}, {.called = "range",
                        .signature = "I* i S S",
                        .meaning = is_range,
                        .gecode = post_range,
                        .solver = state_range});
}

}  // namespace utvpi::detail::flatzinc
