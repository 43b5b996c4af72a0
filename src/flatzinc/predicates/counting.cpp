// The globals that count or sum by value: distinctness, cardinalities, sliding windows and bin packing.
#include <algorithm>
#include <limits>
#include <vector>

#include "flatzinc/predicates/encoding.hpp"
#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/narrowing.hpp"
#include "flatzinc/predicates/table.hpp"
#include "flatzinc/ranges.hpp"
#include "solver/encodings/counting.hpp"

namespace utvpi::detail::flatzinc {
namespace {

Integer distinct_count(Numbers values) {
  std::sort(values.begin(), values.end());
  return std::unique(values.begin(), values.end()) - values.begin();
}

bool all_differ(const Evaluation& e) { return distinct_count(e.numbers(0)) == e.size(0); }

bool all_differ_but_one_value(const Evaluation& e) {
  Numbers values = e.numbers(0);
  std::erase(values, e.number(1));
  return distinct_count(values) == std::ssize(values);
}

bool all_differ_with_offsets(const Evaluation& e) {
  Numbers values = e.numbers(1);
  for (int i = 0; i < e.size(0); ++i) values[i] += e.number(0, i);
  return distinct_count(values) == e.size(0);
}

// The arguments are (x, cover, counts), or (x, cover, least counts, greatest counts).
bool has_cardinalities(const Evaluation& e, bool closed) {
  const Numbers values = e.sorted_numbers(0);
  const int most = static_cast<int>(e.all().size()) - 1;
  for (int i = 0; i < e.size(1); ++i) {
    const auto [first, last] = std::equal_range(values.begin(), values.end(), e.number(1, i));
    if (last - first < e.number(2, i) || last - first > e.number(most, i)) return false;
  }
  const Numbers cover = e.sorted_numbers(1);
  const auto is_covered = [&](Integer value) {
    return std::binary_search(cover.begin(), cover.end(), value);
  };
  return !closed || std::all_of(values.begin(), values.end(), is_covered);
}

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

bool is_packing(const Evaluation& e) {
  Numbers room = e.numbers(0);
  for (int item = 0; item < e.size(1); ++item) {
    const Integer bin = e.number(1, item) - e.number(3);
    if (!e.has_position(0, bin)) return false;
    room[bin] -= e.number(2, item);
    if (room[bin] < 0) return false;
  }
  return std::all_of(room.begin(), room.end(), [](Integer left) { return left == 0; });
}

void encode_different_with_offsets(const Encoding& e) {
  Encoding::Views items = e.views(1);
  for (int i = 0; i < e.size(0); ++i) items[i] = items[i] + e.constant(0, i);
  encode_all_different(e.encoder, items);
}

template <bool kClosed>
void encode_cover(const Encoding& e) {
  const std::vector<Weight> cover = e.constants(1);
  Encoding::Views counts = e.views(2);
  for (int i = 0; e.all().size() == 4 && i < e.size(1); ++i)
    counts[i] = e.encoder.add_integer(std::max<Integer>(e.constant(2, i), 0),
                                      std::min<Integer>(e.constant(3, i), e.size(0)));
  if (kClosed) {
    std::vector<Weight> sorted = cover;
    std::sort(sorted.begin(), sorted.end());
    for (const View item : e.views(0)) e.encoder.confine_to(item, sorted);
  }
  encode_cardinalities(e.encoder, e.views(0), cover, counts);
}

/// `at_least(n, x, value)`, or `at_most`.
template <bool kAtLeast>
void encode_occurrence_bound(const Encoding& e) {
  constexpr Weight kSign = kAtLeast ? -1 : 1;
  Encoder::Terms terms;
  for (const Encoding::Literal each : occurrences(e.encoder, e.views(1), e.view(2)))
    terms.push_back({kSign, e.encoder.indicator(each)});
  e.encoder.linear(terms, solver::Relation::AtMost, kSign * Wide{e.constant(0)});
}

void encode_windows(const Encoding& e) {
  const Encoding::Literals counted = e[1].kind == Value::Kind::Set
                                         ? e.memberships(0, e.set(1))
                                         : occurrences(e.encoder, e.views(0), e.view(1));
  const Integer window = e.constant(2);
  for (Integer first = 0; first + window <= e.size(0); ++first) {
    encode_count(e.encoder, {counted.begin() + first, counted.begin() + first + window},
                 e.encoder.add_integer(std::max<Integer>(e.constant(3), 0), std::min(e.constant(4), window)));
  }
}

Predicate cardinality_row(const char* signature, bool closed) {
  return {.called = "global_cardinality",
          .signature = signature,
          .meaning = [closed](const Evaluation& e) { return has_cardinalities(e, closed); },
          .bounds =
              [](const Narrowing& n) {
                for (const Value count : n.items(2)) {
                  if (count.is_variable()) n.restrict(count, 0, n.size(0));
                }
              },
          .gecode = [closed](const Posting& p) { post_cardinalities(p, closed); },
          .solver = closed ? encode_cover<true> : encode_cover<false>};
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
             .meaning = all_differ,
             .only_compares = true,
             .gecode = post_all_different,
             .solver = [](const Encoding& e) { encode_all_different(e.encoder, e.views(0)); },
             .suits_gecode = true});
  table.add({"all_different_offset"}, {.called = "all_different",
                                       .signature = "i= I=",
                                       .meaning = all_differ_with_offsets,
                                       .gecode = post_all_different_with_offsets,
                                       .solver = encode_different_with_offsets,
                                       .suits_gecode = true});
  table.add({"utvpi_all_different_except"}, {.called = "all_different_except",
                                             .signature = "I* i",
                                             .meaning = all_differ_but_one_value,
                                             .only_compares = true,
                                             .gecode = post_all_different_except,
                                             .solver = [](const Encoding& e) {
                                               encode_all_different(e.encoder, e.views(0), e.constant(1));
                                             }});
  table.add({"all_equal_int"},
            {.called = "all_equal",
             .signature = "I*",
             .meaning = [](const Evaluation& e) { return distinct_count(e.numbers(0)) <= 1; },
             .only_compares = true,
             .bounds = narrow_to_common,
             .gecode = post_all_equal,
             .solver = [](const Encoding& e) { e.all_equal(e.views(0)); }});
  table.add({"nvalue"},
            {.called = "nvalue",
             .signature = "I I*",
             .meaning = [](const Evaluation& e) { return distinct_count(e.numbers(1)) == e.number(0); },
             .only_compares = true,
             .bounds = narrow_count<0, 1>,
             .gecode = post_value_count,
             .solver = [](const Encoding& e) { encode_value_count(e.encoder, e.views(1), e.view(0)); },
             .compares_all_pairs = true});
  table.add_reifiable(
      {"count", "count_eq"},
      {.called = "count",
       .signature = "I* I I",
       .meaning = [](const Evaluation& e) { return e.occurrences(0, e.number(1)) == e.number(2); },
       .only_compares = true,
       .bounds = narrow_count<2, 0>,
       .gecode = post_count,
       .solver =
           [](const Encoding& e) {
             encode_count(e.encoder, occurrences(e.encoder, e.views(0), e.view(1)), e.view(2), e.control());
           }});
  table.add({"at_least_int"},
            {.called = "at_least",
             .signature = "i I* i",
             .meaning = [](const Evaluation& e) { return e.occurrences(1, e.number(2)) >= e.number(0); },
             .gecode = post_through_registry,
             .solver = encode_occurrence_bound<true>});
  table.add({"at_most_int"},
            {.called = "at_most",
             .signature = "i I* i",
             .meaning = [](const Evaluation& e) { return e.occurrences(1, e.number(2)) <= e.number(0); },
             .gecode = post_through_registry,
             .solver = encode_occurrence_bound<false>});
  table.add({"among"}, {.called = "among",
                        .signature = "I I* s",
                        .meaning = is_count_among,
                        .only_compares = true,
                        .bounds = narrow_count<0, 1>,
                        .gecode = post_among,
                        .solver = [](const Encoding& e) {
                          encode_count(e.encoder, e.memberships(1, e.set(2)), e.view(0));
                        }});
  table.add({"among_seq_int"}, {.called = "among_seq",
                                .signature = "I* s i i i",
                                .check = check_window,
                                .meaning = is_among_seq,
                                .gecode = post_among_seq,
                                .solver = encode_windows});
  table.add({"among_seq_bool"}, {.called = "among_seq",
                                 .signature = "B* b i i i",
                                 .check = check_window,
                                 .meaning = is_among_seq,
                                 .gecode = post_among_seq,
                                 .solver = encode_windows});
  table.add({"global_cardinality"}, cardinality_row("I* i= I=", false));
  table.add({"global_cardinality_closed"}, cardinality_row("I* i= I=", true));
  table.add({"global_cardinality_low_up"}, cardinality_row("I* i= i= i=", false));
  table.add({"global_cardinality_low_up_closed"}, cardinality_row("I* i= i= i=", true));
  table.add({"bin_packing_load"}, {.called = "bin_packing",
                                   .signature = "I* I= i= i",
                                   .check = check_weights,
                                   .meaning = is_packing,
                                   .bounds = narrow_packing,
                                   .gecode = post_bin_packing,
                                   .solver = [](const Encoding& e) {
                                     encode_bin_packing(e.encoder, e.views(0), e.views(1, e.constant(3)),
                                                        e.constants(2));
                                   }});
}

}  // namespace utvpi::detail::flatzinc
