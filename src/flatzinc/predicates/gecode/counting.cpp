// The globals that count or sum by value: cardinalities, sliding windows and bin packing.
#include <algorithm>
#include <cstdint>
#include <map>
#include <numeric>
#include <utility>
#include <vector>

#include "flatzinc/predicates/gecode/guards.hpp"
#include "flatzinc/predicates/gecode/linear.hpp"
#include "flatzinc/predicates/gecode/posting.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// How often each value of a cover occurs.
using Occurrences = std::map<int, Gecode::IntVar>;

// Gecode's propagator needs a count for every possible value, and memory for every value between them.
bool values_are_dense(const Gecode::IntVarArgs& x, const Occurrences& counts) {
  std::int64_t least = counts.begin()->first;
  std::int64_t greatest = counts.rbegin()->first;
  for (const Gecode::IntVar& variable : x) {
    least = std::min<std::int64_t>(least, variable.min());
    greatest = std::max<std::int64_t>(greatest, variable.max());
  }
  const std::int64_t affordable = 1000 + 10 * static_cast<std::int64_t>(x.size() + counts.size());
  return greatest - least < affordable && std::max(-least, greatest) < kGecodeLimit / 2;
}

void count_one_by_one(Gecode::Space& home, const Gecode::IntVarArgs& x, const Occurrences& counts,
                      bool closed) {
  std::vector<LinearTerm> total;
  for (const auto& [value, count] : counts) {
    Gecode::count(home, x, value, Gecode::IRT_EQ, count);
    total.push_back({1, count});
  }
  post_linear(home, total, closed ? Comparison::Equal : Comparison::AtMost, x.size());
}

// Narrows the variables and the counts to what they can be. False if nothing is left to do.
bool confine(Gecode::Space& home, const Gecode::IntVarArgs& x, const Gecode::IntArgs& cover,
             Occurrences& counts, bool closed) {
  if (closed) Gecode::dom(home, x, Gecode::IntSet(cover));
  for (const auto& entry : counts) Gecode::dom(home, entry.second, 0, x.size());
  return !home.failed() && x.size() > 0 && !counts.empty();
}

void cover_all_values(Gecode::Space& home, const Gecode::IntVarArgs& x, Occurrences& counts) {
  for (const Gecode::IntVar& variable : x) {
    for (Gecode::IntVarValues value(variable); value(); ++value)
      counts.try_emplace(value.val(), home, 0, x.size());
  }
}

void sum_bin_by_bin(Gecode::Space& home, const Gecode::IntVarArgs& loads, const Gecode::IntVarArgs& bins,
                    const Gecode::IntArgs& weights) {
  for (int bin = 0; bin < loads.size(); ++bin) {
    std::vector<LinearTerm> terms{{-1, loads[bin]}};
    for (int item = 0; item < bins.size(); ++item) {
      terms.push_back({weights[item], {}, whether(home, bins[item], Gecode::IRT_EQ, bin)});
    }
    post_linear(home, terms, Comparison::Equal, 0);
  }
}

}  // namespace

void post_cardinalities(const Posting& p, bool closed) {
  Gecode::IntVarArgs x = p.int_vars(0);
  const Gecode::IntArgs cover = p.integers(1);
  const bool has_bounds = p.constraint.arguments.size == 4;
  Occurrences counts;
  for (int i = 0; i < cover.size(); ++i) {
    const Gecode::IntVar count =
        has_bounds ? Gecode::IntVar(p.home, 0, x.size()) : p.variables.int_var(p.items(2)[i]);
    const auto [entry, is_new] = counts.try_emplace(cover[i], count);
    if (has_bounds) {
      Gecode::dom(p.home, entry->second, p.items(2)[i].number, p.items(3)[i].number);
    } else if (!is_new) {
      Gecode::rel(p.home, entry->second, Gecode::IRT_EQ, count);
    }
  }
  if (!confine(p.home, x, cover, counts, closed)) return;
  if (!values_are_dense(x, counts)) return count_one_by_one(p.home, x, counts, closed);

  // Gecode's domain-consistent `count` loses solutions. So `:: domain` gets bounds propagation, and a
  // separate count for each value.
  if (p.level() == Gecode::IPL_DOM) count_one_by_one(p.home, x, counts, closed);
  if (p.home.failed()) return;
  cover_all_values(p.home, x, counts);
  const Gecode::IntPropLevel level = p.level() == Gecode::IPL_VAL ? Gecode::IPL_VAL : Gecode::IPL_BND;
  Gecode::IntArgs values;
  Gecode::IntVarArgs variable_counts;
  Gecode::IntSetArgs fixed_counts;
  for (const auto& [value, count] : counts) {
    values << value;
    variable_counts << count;
    fixed_counts << Gecode::IntSet(count.min(), count.max());
  }
  if (has_bounds) return Gecode::count(p.home, unshared(p.home, x), fixed_counts, values, level);
  unshare_both(p.home, x, variable_counts);
  Gecode::count(p.home, x, variable_counts, values, level);
}

void post_bin_packing(const Posting& p) {
  Gecode::IntVarArgs loads = p.int_vars(0);
  Gecode::IntVarArgs bins = p.int_vars(1);
  const Gecode::IntArgs weights = p.integers(2);
  // Gecode counts bins from 0. For bins that count from 1, an empty bin 0 is cheaper than a shifted copy of
  // each variable.
  const bool from_one = p.integer(3) == 1;
  for (Gecode::IntVar& bin : bins) {
    Gecode::dom(p.home, bin, index_set(p.integer(3), loads.size()));
    if (!from_one) bin = position_in(p.home, bin, p.integer(3), loads.size());
  }
  if (from_one) loads = Gecode::IntVar(p.home, 0, 0) + loads;
  const std::int64_t total = std::accumulate(weights.begin(), weights.end(), std::int64_t{0});
  Gecode::dom(p.home, loads, 0, static_cast<int>(std::min<std::int64_t>(total, kGecodeLimit)));
  if (p.home.failed() || bins.size() == 0) return;
  // Gecode adds up the loads' bounds in 32 bits.
  if (!fits_gecode(total) || !fits_gecode(total * (loads.size() + 1))) {
    return sum_bin_by_bin(p.home, loads, bins, weights);
  }
  unshare_both(p.home, loads, bins);
  Gecode::binpacking(p.home, loads, bins, weights, p.level());
}

void post_among_seq(const Posting& p) {
  const Gecode::IntSet values =
      p[1].kind == Value::Kind::Set ? p.int_set(1) : Gecode::IntSet(p.integer(1), p.integer(1));
  const int window = p.integer(2);
  if (window > p.size(0)) return;
  const int least = std::max(p.integer(3), 0);
  const int most = std::min(p.integer(4), window);
  if (least > most) return p.home.fail();
  Gecode::BoolVarArgs counted(p.home, p.size(0), 0, 1);
  for (int i = 0; i < counted.size(); ++i)
    Gecode::dom(p.home, p.variables.int_var(p.items(0)[i]), values, counted[i]);
  Gecode::sequence(p.home, counted, Gecode::IntSet(1, 1), window, least, most);
}

void post_among(const Posting& p) {
  Gecode::count(p.home, unshared(p.home, p.int_vars(1)), p.int_set(2), Gecode::IRT_EQ, p.int_var(0));
}

}  // namespace utvpi::detail::flatzinc
