// The positions of the automaton's parts among the arguments of `regular` and `regular_set`.
#pragma once

#include "flatzinc/predicates/arguments.hpp"

namespace utvpi::detail::flatzinc {

/// The arguments are the word, the number of states, the symbols, the transitions, the first state and the
/// accepting states.
struct AutomatonLayout {
  Range symbols;
  int transitions;  // this and the next two are positions among the arguments
  int start;
  int accepting;

  // regular gives the number of symbols, and regular_set the least and the greatest.
  explicit AutomatonLayout(const Arguments& a)
      : symbols(a.all().size() == 6 ? Range{1, a.constant(2)} : Range{a.constant(2), a.constant(3)}),
        transitions(static_cast<int>(a.all().size()) - 3),
        start(transitions + 1),
        accepting(transitions + 2) {}

  [[nodiscard]] Wide symbol_count() const { return Wide{symbols.max} - symbols.min + 1; }
};

}  // namespace utvpi::detail::flatzinc
