// The order in which the Gecode search assigns the variables.
#pragma once

#include <vector>

#include "flatzinc/backends/gecode/routing/routing.hpp"
#include "flatzinc/backends/gecode/search/determined.hpp"
#include "flatzinc/model.hpp"
#include "flatzinc/options.hpp"
#include "flatzinc/reading/annotations.hpp"

namespace utvpi::detail::flatzinc {

/// A stretch of places that is searched with one strategy. It starts where the one before ends.
struct Phase {
  int end;
  Strategy strategy;
  int window;  // how many unassigned variables are compared
};

/// Each variable has one *place*, in the first phase that names it.
struct Plan {
  struct Place {
    int variable;
    int phase;
    bool unbounded;
    bool needs_value;  // otherwise it may stay open once no propagator depends on it
    bool free_choice;  // the free search may choose it
  };

  std::vector<Place> places;
  std::vector<int> place_of;  // by variable; -1 for one that the search need not know of
  std::vector<Phase> phases;
  std::vector<Derivation> derivations;  // of the variables that have no place
  /// From here on the variables should follow from the others. They are searched in case they do not.
  int defined_begin = 0;
  /// From here on, different values make no different solution.
  int unprinted_begin = 0;
  /// Whether the places before `unprinted_begin` all show in the output.
  bool leaves_are_distinct = false;
  /// Whether the search follows no annotation, or need not.
  bool free = false;
  int free_window = 0;
  GecodeThresholds thresholds;
};

Plan make_plan(const Model& model, const Annotations& annotations, const Options& options,
               const Routing& routing);

}  // namespace utvpi::detail::flatzinc
