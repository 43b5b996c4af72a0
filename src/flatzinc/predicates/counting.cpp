// The globals that count or sum by value: distinctness, cardinalities, sliding windows and bin packing.
#include <algorithm>
#include <limits>
#include <vector>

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

using Sense = kinds::Count::Sense;

bool is_count_among(const Evaluation& e) {
  const Numbers values = e.numbers(1);
  const auto counts = [&](Integer value) { return contains(e.set(2), value); };
  return std::count_if(values.begin(), values.end(), counts) == e.number(0);
}

const char* check_window(const Arguments& a) {
  return a.constant(2) > 0 ? nullptr : "the size of the window is not positive";
}

bool is_among_seq(const Evaluation& e) {
  const auto counts = [&](Integer i) {
    return e[1].kind == Value::Kind::Set ? contains(e.set(1), e.number(0, i)) : e.number(0, i) == e.number(1);
  };
  const Integer window = e.number(2);
  Integer count = 0;
  for (Integer last = 0; last < e.size(0); ++last) {
    if (counts(last)) ++count;
    if (last >= window && counts(last - window)) --count;
    if (last + 1 >= window && (count < e.number(3) || count > e.number(4))) return false;
  }
  return true;
}

const char* check_weights(const Arguments& a) {
  return a.constants_within(2, 0, std::numeric_limits<Integer>::max()) ? nullptr : "a weight is negative";
}

void state_different_with_offsets(const Modelling& m) {
  kinds::AllDifferent different{m.views(1)};
  for (int i = 0; i < m.size(0); ++i) different.items[i] = different.items[i] + m.constant(0, i);
  m.add(different);
}

// The arguments are (x, cover, counts), or (x, cover, least counts, greatest counts).
template <bool kClosed>
void state_cardinalities(const Modelling& m) {
  const kinds::GlobalCardinality counts{m.views(0), m.constants(1), m.views(2),
                                        m.views(m.all().size() == 4 ? 3 : 2)};
  if (kClosed) {
    Ranges cover;
    for (const Integer value : counts.cover) cover.push_back({value, value});
    const auto allowed = shared_intervals(union_of(std::move(cover)));
    for (const View item : counts.items) m.add(kinds::Member{item, allowed});
  }
  m.add(counts);
}

/// `at_least(n, x, value)`, or `at_most`.
template <Sense kSense>
void state_occurrence_bound(const Modelling& m) {
  m.add(kinds::Count{m.views(1), m.view(2), kSense, m.view(0)});
}

/// For each item of an array, a term that is 1 if it is in the set.
solver::LinearSum membership_terms(const Modelling& m, int array, const Ranges& set) {
  const auto members = shared_intervals(set);
  solver::LinearSum terms;
  for (const View item : m.views(array))
    terms.push_back({1, m.indicator(m.reify(kinds::Member{item, members}))});
  return terms;
}

void state_among(const Modelling& m) {
  solver::LinearSum terms = membership_terms(m, 1, m.constant_set(2));
  terms.push_back({-1, m.view(0)});
  m.linear(terms, solver::Relation::Equal, 0);
}

void state_among_seq(const Modelling& m) {
  const solver::LinearSum terms = membership_terms(
      m, 0, m[1].kind == Value::Kind::Set ? m.constant_set(1) : Ranges{{m.constant(1), m.constant(1)}});
  const Integer window = m.constant(2);
  for (Integer first = 0; first + window <= m.size(0); ++first) {
    const solver::LinearSum count(terms.begin() + first, terms.begin() + first + window);
    m.linear(count, solver::Relation::AtMost, m.constant(4));
    m.linear(count, solver::Relation::AtMost, m.constant(3) - 1, !solver::kAlways);
  }
}

Predicate cardinality_row(const char* signature, bool closed) {
  return {.called = "global_cardinality",
          .signature = signature,
          .bounds =
              [](const Narrowing& n) {
                for (const Value count : n.items(2)) {
                  if (count.is_variable()) n.restrict(count, 0, n.size(0));
                }
              },
          .gecode = [closed](const Posting& p) { post_cardinalities(p, closed); },
          .solver = closed ? state_cardinalities<true> : state_cardinalities<false>};
}

/// Argument `kCount` counts elements of array `kArray`.
template <int kCount, int kArray>
void narrow_count(const Narrowing& n) {
  n.restrict(kCount, 0, n.size(kArray));
}

void narrow_to_common(const Narrowing& n) {
  const auto x = n.items(0);
  for (const Value value : x) n.restrict(x.front(), n.of(value).min, n.of(value).max);
  for (const Value value : x) n.restrict(value, n.of(x.front()).min, n.of(x.front()).max);
}

void narrow_packing(const Narrowing& n) {
  Wide total = 0;
  for (int item = 0; item < n.size(1); ++item) {
    n.restrict_to_indices(n.items(1)[item], n.constant(3), 0);
    total += n.constant(2, item);
  }
  for (const Value load : n.items(0)) n.restrict(load, 0, total);
}

}  // namespace

void add_counting(PredicateTable& table) {
  table.add({"all_different_int"},
            {.called = "all_different",
             .signature = "I*",
             .only_compares = true,
             .gecode = post_all_different,
             .solver = [](const Modelling& m) { m.add(kinds::AllDifferent{m.views(0)}); },
             .suits_gecode = true});
  table.add({"all_different_offset"}, {.called = "all_different",
                                       .signature = "i= I=",
                                       .gecode = post_all_different_with_offsets,
                                       .solver = state_different_with_offsets,
                                       .suits_gecode = true});
  table.add({"utvpi_all_different_except"}, {.called = "all_different_except",
                                             .signature = "I* i",
                                             .only_compares = true,
                                             .gecode = post_all_different_except,
                                             .solver = [](const Modelling& m) {
                                               m.add(kinds::AllDifferent{m.views(0), m.constant(1)});
                                             }});
  table.add({"all_equal_int"},
            {.called = "all_equal",
             .signature = "I*",
             .only_compares = true,
             .bounds = narrow_to_common,
             .gecode = post_all_equal,
             .solver = [](const Modelling& m) { m.chain(m.views(0), solver::Relation::Equal); }});
  table.add({"nvalue"}, {.called = "nvalue",
                         .signature = "I I*",
                         .only_compares = true,
                         .bounds = narrow_count<0, 1>,
                         .gecode = post_value_count,
                         .solver =
                             [](const Modelling& m) {
                               m.add(kinds::NValue{m.views(1), m.view(0)});
                             },
                         .compares_all_pairs = true});
  table.add_reifiable({"count", "count_eq"},
                      {.called = "count",
                       .signature = "I* I I",
                       .only_compares = true,
                       .bounds = narrow_count<2, 0>,
                       .gecode = post_count,
                       .solver = [](const Modelling& m) {
                         m.add(kinds::Count{m.views(0), m.view(1), Sense::Exactly, m.view(2)}, m.control());
                       }});
  table.add({"at_least_int"}, {.called = "at_least",
                               .signature = "i I* i",
                               .gecode = post_through_registry,
                               .solver = state_occurrence_bound<Sense::AtLeast>});
  table.add({"at_most_int"}, {.called = "at_most",
                              .signature = "i I* i",
                              .gecode = post_through_registry,
                              .solver = state_occurrence_bound<Sense::AtMost>});
  table.add({"among"}, {.called = "among",
                        .signature = "I I* s",
                        .meaning = is_count_among,
                        .only_compares = true,
                        .bounds = narrow_count<0, 1>,
                        .gecode = post_among,
                        .solver = state_among});
  table.add({"among_seq_int"}, {.called = "among_seq",
                                .signature = "I* s i i i",
                                .check = check_window,
                                .meaning = is_among_seq,
                                .gecode = post_among_seq,
                                .solver = state_among_seq});
  table.add({"among_seq_bool"}, {.called = "among_seq",
                                 .signature = "B* b i i i",
                                 .check = check_window,
                                 .meaning = is_among_seq,
                                 .gecode = post_among_seq,
                                 .solver = state_among_seq});
  table.add({"global_cardinality"}, cardinality_row("I* i= I=", false));
  table.add({"global_cardinality_closed"}, cardinality_row("I* i= I=", true));
  table.add({"global_cardinality_low_up"}, cardinality_row("I* i= i= i=", false));
  table.add({"global_cardinality_low_up_closed"}, cardinality_row("I* i= i= i=", true));
  table.add({"bin_packing_load"},
            {.called = "bin_packing",
             .signature = "I* I= i= i",
             .check = check_weights,
             .bounds = narrow_packing,
             .gecode = post_bin_packing,
             .solver = [](const Modelling& m) {
               m.add(kinds::BinPacking{m.views(0), m.views(1, m.constant(3)), m.constants(2)});
             }});
}

}  // namespace utvpi::detail::flatzinc
