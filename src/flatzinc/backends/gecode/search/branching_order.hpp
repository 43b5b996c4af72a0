// The order in which Gecode's search branches on the variables: the search annotations, then the default
// stages, then the defined variables.
#pragma once

#include <vector>

#include "flatzinc/backends/gecode/routing/routing.hpp"
#include "flatzinc/backends/gecode/search/determined.hpp"
#include "flatzinc/model.hpp"
#include "flatzinc/options.hpp"
#include "flatzinc/reading/annotations.hpp"

namespace utvpi::detail::flatzinc {

/// Consecutive positions that are searched with one strategy, as by one `int_search` of a `seq_search`. A
/// stage starts where the one before it ends.
struct Stage {
  int end;
  Strategy strategy;
  int window;  // how many unassigned variables are compared
};

/// Each variable has one *position*, in the first stage that names it.
struct BranchingOrder {
  struct Entry {
    int variable;
    int stage;
    bool unbounded;
    bool needs_value;  // otherwise it may stay unassigned once no propagator depends on it
    bool free_choice;  // free search may branch on it
  };

  std::vector<Entry> entries;    // by position
  std::vector<int> position_of;  // by variable; -1 for one that is never branched on
  std::vector<Stage> stages;
  std::vector<Definition> definitions;  // of the variables that have no position
  /// The first position of the defined variables. Propagation should fix them, and they are branched on only
  /// if it does not.
  int defined_begin = 0;
  /// In an enumeration, no variable from this position on is printed, so one completion of the earlier ones
  /// is enough.
  int unprinted_begin = 0;
  /// Whether all positions before `unprinted_begin` are printed, so that no two leaves print the same
  /// solution.
  bool leaves_are_distinct = false;
  /// Whether this is a free search: the model has no search annotation, or -f is given.
  bool free = false;
  int free_window = 0;  // as `Stage::window`, for free search
  GecodeThresholds thresholds;
};

BranchingOrder make_branching_order(const Model& model, const Annotations& annotations,
                                    const Options& options, const Routing& routing);

}  // namespace utvpi::detail::flatzinc
