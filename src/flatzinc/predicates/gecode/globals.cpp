// The other integer globals that Gecode's posters get wrong or lack.
#include <algorithm>
#include <gecode/flatzinc.hh>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "flatzinc/predicates/automaton.hpp"
#include "flatzinc/predicates/gecode/guards.hpp"
#include "flatzinc/predicates/gecode/linear.hpp"
#include "flatzinc/predicates/gecode/posting.hpp"
#include "flatzinc/predicates/gecode/sparse_table.hpp"
#include "flatzinc/predicates/gecode/subcircuit.hpp"

namespace utvpi::detail::flatzinc {
namespace {

Gecode::IntPropLevel bounds_by_default(Gecode::IntPropLevel level) {
  return level == Gecode::IPL_DEF ? Gecode::IPL_BND : level;
}

// Some of Gecode's propagators compute beyond the values that they are given, and overflow near its limit.
constexpr int kHeadroom = kGecodeLimit / 2;

bool has_headroom(const Gecode::IntVarArgs& x) {
  return std::all_of(x.begin(), x.end(),
                     [](const Gecode::IntVar& v) { return -kHeadroom < v.min() && v.max() < kHeadroom; });
}

/// Constraints on equal tables share one copy of the table.
class TablePoster {
 public:
  explicit TablePoster(bool boolean) : boolean_(boolean) {}

  void operator()(const Posting& p) {
    if (p.size(1) == 0) return post_truth(p.home, p.size(0) == 0, p.control());
    if (boolean_) return post(p, unshared(p.home, p.bool_vars(0)));
    const Gecode::IntVarArgs x = unshared(p.home, p.int_vars(0));
    if (const std::optional<SparseTable>& table = sparse(p)) return table->post(p.home, x, p.control());
    post(p, x);
  }

 private:
  template <typename Variables>
  void post(const Posting& p, const Variables& x) {
    if (const Control control = p.control()) return Gecode::extensional(p.home, x, rows(p), *control);
    Gecode::extensional(p.home, x, rows(p));
  }

  const std::optional<SparseTable>& sparse(const Posting& p) {
    const auto [known, is_new] = sparse_.try_emplace({p[1].number, p.size(0)});
    if (!is_new) return known->second;
    std::vector<int> cells;
    for (const Value cell : p.items(1)) cells.push_back(cell.number);
    if (SparseTable::pays_for(cells, p.size(0))) known->second.emplace(cells, p.size(0));
    return known->second;
  }

  const Gecode::TupleSet& rows(const Posting& p) {
    const int width = p.size(0);
    const auto [known, is_new] = by_array_.try_emplace({p[1].number, width}, width);
    if (!is_new) return known->second;
    Gecode::TupleSet& rows = known->second;
    Gecode::IntArgs cells = p.integers(1);
    for (int first = 0; first < cells.size(); first += width) rows.add(cells.slice(first, 1, width));
    rows.finalize();
    const auto [begin, end] = by_hash_.equal_range(rows.hash());
    const auto twin = std::find_if(begin, end, [&](const auto& entry) { return entry.second == rows; });
    if (twin == end) {
      by_hash_.emplace(rows.hash(), rows);
    } else {
      rows = twin->second;
    }
    return rows;
  }

  bool boolean_;
  std::map<std::pair<int, int>, std::optional<SparseTable>> sparse_;
  std::map<std::pair<int, int>, Gecode::TupleSet> by_array_;
  std::multimap<std::size_t, Gecode::TupleSet> by_hash_;
};

// Confines `indices` to an array of `size` elements that starts at `first`. If Gecode cannot take that
// offset, replaces them by copies that count from 0. Returns the offset to give Gecode.
int usable_offset(Gecode::Space& home, Gecode::IntVarArgs& indices, int first, int size) {
  const bool usable = first >= 0 && first < kHeadroom;
  for (Gecode::IntVar& index : indices) {
    Gecode::dom(home, index, index_set(first, size));
    if (!usable) index = position_in(home, index, first, size);
  }
  return usable ? first : 0;
}

}  // namespace

void post_all_different(const Posting& p) {
  const Gecode::IntVarArgs x = unshared(p.home, p.int_vars(0));
  Gecode::distinct(p.home, x, bounds_by_default(p.level(x)));
}

void post_all_different_except(const Posting& p) {
  const Gecode::IntVarArgs x = unshared(p.home, p.int_vars(0));
  const int exempt = p.integer(1);
  if (has_headroom(x) && std::abs(exempt) < kHeadroom) {
    return Gecode::distinct(p.home, x, exempt, bounds_by_default(p.level(x)));
  }
  for (int i = 1; i < x.size(); ++i) {
    const Gecode::Reify counts = Gecode::imp(whether(p.home, x[i], Gecode::IRT_NQ, exempt));
    for (int j = 0; j < i; ++j) Gecode::rel(p.home, x[i], Gecode::IRT_NQ, x[j], counts);
  }
}

// `nvalue`. Gecode's propagator can hang near the integer limit. There, this counts the variables that differ
// from all earlier ones.
void post_value_count(const Posting& p) {
  const Gecode::IntVarArgs x = p.int_vars(1);
  if (has_headroom(x)) return post_through_registry(p);
  std::vector<LinearTerm> terms{{-1, p.int_var(0)}};
  for (int i = 0; i < x.size(); ++i) {
    Gecode::BoolVarArgs differs(p.home, i, 0, 1);
    for (int j = 0; j < i; ++j) Gecode::rel(p.home, x[i], Gecode::IRT_NQ, x[j], differs[j]);
    terms.push_back({1, {}, Gecode::BoolVar(p.home, 0, 1)});
    Gecode::rel(p.home, Gecode::BOT_AND, differs, terms.back().boolean);
  }
  post_linear(p.home, terms, Comparison::Equal, 0);
}

void post_all_different_with_offsets(const Posting& p) {
  const Gecode::IntArgs offsets = p.integers(0);
  const Gecode::IntVarArgs x = unshared(p.home, p.int_vars(1));
  if (has_headroom(x) && has_headroom(p.int_vars(0))) {
    return Gecode::distinct(p.home, offsets, x, bounds_by_default(p.level(x)));
  }
  for (int i = 1; i < x.size(); ++i) {
    for (int j = 0; j < i; ++j) {
      post_linear(p.home, {{1, x[i]}, {-1, x[j]}}, Comparison::Unequal,
                  std::int64_t{offsets[j]} - offsets[i]);
    }
  }
}

// Gecode's n-ary equality can hang on a wide domain.
void post_all_equal(const Posting& p) {
  const Gecode::IntVarArgs x = p.int_vars(0);
  for (int i = 1; i < x.size(); ++i) Gecode::rel(p.home, x[0], Gecode::IRT_EQ, x[i], p.level());
}

void post_regular(const Posting& p) {
  const AutomatonLayout layout(p);
  const auto symbols = static_cast<int>(layout.symbol_count());
  // Gecode's propagator picks its integer type by the size of the symbols, so distant ones count from 0.
  const bool shifts = layout.symbols.min != 1;
  Gecode::IntVarArgs word = p.int_vars(0);
  for (Gecode::IntVar& symbol : word) {
    if (shifts) symbol = position_in(p.home, symbol, static_cast<int>(layout.symbols.min), symbols);
  }
  const int first = shifts ? 0 : 1;
  Gecode::dom(p.home, word, first, first + symbols - 1);
  if (p.home.failed()) return;

  std::vector<Gecode::DFA::Transition> transitions;
  for (int cell = 0; cell < p.size(layout.transitions); ++cell) {
    const auto next = static_cast<int>(p.constant(layout.transitions, cell));
    if (next != 0) transitions.emplace_back(cell / symbols + 1, cell % symbols + first, next);
  }
  transitions.emplace_back(-1, 0, 0);  // ends the list
  std::vector<int> accepting;
  for (const Range states : p.constant_set(layout.accepting)) {
    for (Integer state = states.min; state <= states.max; ++state)
      accepting.push_back(static_cast<int>(state));
  }
  accepting.push_back(-1);
  Gecode::DFA automaton(p.integer(layout.start), transitions.data(), accepting.data());
  auto& space = static_cast<Gecode::FlatZinc::FlatZincSpace&>(p.home);
  Gecode::extensional(p.home, unshared(p.home, word), space.getSharedDFA(automaton));
}

void post_value_precedence(const Posting& p) {
  const Gecode::IntVarArgs x = p.int_vars(0);
  if (p.integer(1) == p.integer(2)) return Gecode::rel(p.home, x, Gecode::IRT_NQ, p.integer(1));
  if (x.size() > 0) Gecode::precede(p.home, unshared(p.home, x), p.integer(1), p.integer(2));
}

void post_monotone_booleans(const Posting& p, bool rising) {
  Gecode::rel(p.home, unshared(p.home, p.bool_vars(0)), rising ? Gecode::IRT_LQ : Gecode::IRT_GQ);
}

void post_membership(const Posting& p, bool boolean) {
  const Control control = p.control();
  if (p.size(0) == 0) return post_truth(p.home, false, control);
  if (!control) return post_through_registry(p);
  if (boolean) return Gecode::member(p.home, p.bool_vars(0), p.bool_var(1), *control);
  Gecode::member(p.home, p.int_vars(0), p.int_var(1), *control);
}

// Gecode's propagator can loop for ever on domains with holes, so it gets copies that have none.
void post_sort(const Posting& p) {
  const auto hulls = [&](const Gecode::IntVarArgs& x) {
    Gecode::IntVarArgs copies;
    for (const Gecode::IntVar& variable : x) {
      copies << Gecode::IntVar(p.home, variable.min(), variable.max());
      Gecode::rel(p.home, variable, Gecode::IRT_EQ, copies[copies.size() - 1], Gecode::IPL_BND);
    }
    return copies;
  };
  if (p.size(0) > 0) Gecode::sorted(p.home, hulls(p.int_vars(0)), hulls(p.int_vars(1)));
}

void post_inverse(const Posting& p) {
  if (p.size(0) == 0) return;
  Gecode::IntVarArgs x = p.int_vars(0);
  Gecode::IntVarArgs y = p.int_vars(2);
  const int x_offset = usable_offset(p.home, x, p.integer(1), y.size());
  const int y_offset = usable_offset(p.home, y, p.integer(3), x.size());
  unshare_both(p.home, x, y);
  Gecode::channel(p.home, x, x_offset, y, y_offset, p.level());
}

void post_circuit(const Posting& p) {
  if (p.size(1) == 0) return;
  Gecode::IntVarArgs next = p.int_vars(1);
  const int offset = usable_offset(p.home, next, p.integer(0), next.size());
  Gecode::circuit(p.home, offset, unshared(p.home, next), p.level());
}

void post_subcircuit(const Posting& p) {
  Gecode::IntVarArgs next = p.int_vars(1);
  for (Gecode::IntVar& each : next) each = position_in(p.home, each, p.integer(0), next.size());
  if (next.size() < 2 || p.home.failed()) return;
  next = unshared(p.home, next);
  Gecode::distinct(p.home, next, p.level());
  Subcircuit::post(p.home, next);
}

void post_circuit_with_costs(const Posting& p) {
  const bool lists_costs = p[2].kind == Value::Kind::Array;
  const int size = p.size(1);
  const Gecode::IntVarArgs next = p.int_vars(1);
  Gecode::IntArgs matrix = p.integers(0);
  if (size > 0) Gecode::circuit(p.home, unshared(p.home, next), p.level());
  std::vector<LinearTerm> total{{-1, p.int_var(lists_costs ? 3 : 2)}};
  for (int i = 0; i < size; ++i) {
    const Gecode::IntVar cost = lists_costs ? p.variables.int_var(p.items(2)[i])
                                            : Gecode::IntVar(p.home, -kGecodeLimit, kGecodeLimit);
    Gecode::element(p.home, matrix.slice(i * size, 1, size), next[i], cost);
    total.push_back({1, cost});
  }
  post_linear(p.home, total, Comparison::Equal, 0);
}

void post_arg_extremum(const Posting& p, bool boolean, bool greatest) {
  Gecode::IntVarArgs index({p.int_var(2)});
  const int offset = usable_offset(p.home, index, p.integer(1), p.size(0));
  if (p.home.failed()) return;
  const auto post = [&](const auto& x) {
    if (greatest) return Gecode::argmax(p.home, x, offset, index[0]);
    Gecode::argmin(p.home, x, offset, index[0]);
  };
  if (boolean) return post(unshared(p.home, p.bool_vars(0)));
  Gecode::IntVarArgs x = p.int_vars(0);
  unshare_both(p.home, x, index);
  post(x);
}

Poster table_poster(bool boolean) { return TablePoster(boolean); }

}  // namespace utvpi::detail::flatzinc
