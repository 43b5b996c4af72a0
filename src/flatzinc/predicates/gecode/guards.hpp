// Tools that the posters share, mostly to work round Gecode's limits.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <unordered_set>

// GCC 12 warns of a dead branch in Gecode's own code for Booleans, depending on what it inlines.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Warray-bounds"
#include <gecode/int.hh>
#include <gecode/set.hh>
#pragma GCC diagnostic pop

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

/// The control Boolean and the mode of reification. Empty for a constraint that is not reified.
using Control = std::optional<Gecode::Reify>;

/// The most values that a propagator may list one by one.
inline constexpr unsigned kListableValues = 1'000'000;

/// The control, or a constant `true` for a constraint that is not reified.
inline Gecode::Reify control_or_true(Gecode::Space& home, const Control& control) {
  return control ? *control : Gecode::Reify(Gecode::BoolVar(home, 1, 1));
}

/// Posts a constraint whose truth is known.
inline void post_truth(Gecode::Space& home, bool holds, const Control& control) {
  if (!control) {
    if (!holds) home.fail();
  } else if (!holds || control->mode() == Gecode::RM_EQV) {
    Gecode::rel(home, control->var(), Gecode::IRT_EQ, holds ? 1 : 0);
  }
}

/// Posts a constraint whose truth is that of `holds`.
inline void post_truth(Gecode::Space& home, const Gecode::BoolVar& holds, const Control& control) {
  if (!control) return Gecode::rel(home, holds, Gecode::IRT_EQ, 1);
  Gecode::rel(home, control->var(), control->mode() == Gecode::RM_EQV ? Gecode::IRT_EQ : Gecode::IRT_LQ,
              holds);
}

/// A new Boolean that says whether `x relation value`.
inline Gecode::BoolVar whether(Gecode::Space& home, const Gecode::IntVar& x, Gecode::IntRelType relation,
                               int value) {
  Gecode::BoolVar holds(home, 0, 1);
  Gecode::rel(home, x, relation, value, holds);
  return holds;
}

/// The indices of an array, as far as an integer variable can take them.
inline Gecode::IntSet index_set(int first, int size) {
  if (size == 0) return Gecode::IntSet::empty;
  return Gecode::IntSet(
      first, static_cast<int>(std::min<std::int64_t>(std::int64_t{first} + size - 1, kGecodeLimit)));
}

/// Confines `index` to an array that starts at `first`, and returns the position in it, counted from 0.
inline Gecode::IntVar position_in(Gecode::Space& home, const Gecode::IntVar& index, int first, int size) {
  Gecode::dom(home, index, index_set(first, size));
  if (first == 0 || home.failed()) return index;
  Gecode::IntVar position(home, 0, size - 1);
  Gecode::linear(home, Gecode::IntArgs({1, -1}), Gecode::IntVarArgs({index, position}), Gecode::IRT_EQ, first,
                 Gecode::IPL_DOM);
  return position;
}

inline Gecode::IntVar equal_copy(Gecode::Space& home, const Gecode::IntVar& x) {
  Gecode::IntVar copy(home, x.min(), x.max());
  Gecode::rel(home, x, Gecode::IRT_EQ, copy, Gecode::IPL_DOM);
  return copy;
}

inline Gecode::BoolVar equal_copy(Gecode::Space& home, const Gecode::BoolVar& x) {
  Gecode::BoolVar copy(home, x.min(), x.max());
  Gecode::rel(home, x, Gecode::IRT_EQ, copy);
  return copy;
}

inline Gecode::SetVar equal_copy(Gecode::Space& home, const Gecode::SetVar& x) {
  Gecode::SetVar copy(home);
  Gecode::rel(home, x, Gecode::SRT_EQ, copy);
  return copy;
}

/// Replaces repeated variables by equal copies. Many of Gecode's propagators are wrong without that, and its
/// own `unshare` can hang on a wide domain.
template <typename Variables>
Variables unshared(Gecode::Space& home, Variables x) {
  std::unordered_set<const void*> seen;
  for (auto& variable : x) {
    if (!seen.insert(variable.varimp()).second) variable = equal_copy(home, variable);
  }
  return x;
}

/// The same, over two arrays together.
template <typename Variables>
void unshare_both(Gecode::Space& home, Variables& x, Variables& y) {
  const Variables all = unshared(home, x + y);
  for (int i = 0; i < x.size(); ++i) x[i] = all[i];
  for (int i = 0; i < y.size(); ++i) y[i] = all[x.size() + i];
}

}  // namespace utvpi::detail::flatzinc
