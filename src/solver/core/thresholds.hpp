// When the search turns to its rarer paths. Tests lower these, so that small models take them all.
#pragma once

#include <cstddef>
#include <cstdint>

#include "engine/interruption.hpp"
#include "engine/path_budget.hpp"

namespace utvpi::detail::solver {

struct Thresholds {
  // In conflicts.
  std::int64_t first_restart = 100;
  std::int64_t longest_restart = 5000;
  std::int64_t first_schedule = 100;  // until tasks are no longer placed earliest first
  std::int64_t first_hints = 1000;    // until a warm start is given up
  std::int64_t obedience = 1000;  // after the first solution, until an annotation is no longer the only guide
  std::int64_t neighbourhood = 50;        // in one, at first
  std::int64_t order_round = 20;          // in one over the partial order
  std::int64_t floating_conflicts = 300;  // until floating tasks get literals for their order

  // In units of work, each a few nanoseconds.
  std::int64_t first_turn = 500'000;
  std::int64_t stall = 5'000'000;           // until other searches and the linear relaxation join in
  std::int64_t relaxation_credit = 0;       // what that may take before it has earned anything
  std::int64_t first_question = 1'000'000;  // on whether some parts of a model can hold
  std::int64_t spare_inquiry = 40'000'000;  // for each detail of an explanation, beyond the refutation's work

  std::int64_t plan_work = 150'000'000;  // for a plan's calendars or permutations; with 0, there is no plan

  // In learned clauses.
  std::size_t first_clause_limit = 1200;
  std::size_t last_clause_limit = 10'000;

  // In values. A *listed* integer has a literal for each.
  std::int64_t narrow_values = 256;        // listed wherever that helps
  std::int64_t few_values = 32;            // listed for the sake of one membership or lookup
  std::int64_t most_listed = 4096;         // listed for a lookup without runs, or an annotation
  std::int64_t most_options = 256;         // of a choice of machine or mode
  std::int64_t most_literals = 2'000'000;  // for one constraint, or for all set variables

  std::size_t district = 150;  // activities, at first; a schedule with fewer than two such has none
  std::int64_t idle_district_rounds = 20;  // without a gain, until the search moves on
  std::int64_t floating_width = 8;  // of a floating task's window, in times all the durations on its resource
  std::size_t most_clausal_rows = 128;  // of a table
  std::size_t most_clausal_cells = 64;  // of a lookup in two dimensions
  std::size_t most_paired_rectangles = 200;
  std::size_t most_timed_nodes = 200;  // of a circuit, to be ordered in pairs
  int sums_per_end = 3;                // with one start + duration in them, before that gets a variable
  std::size_t parameter_uses = 5;  // precedences with one variable in them, before the search bisects on it

  PathLimits paths{.root = 2'000'000};
  std::int64_t rebuild_work = 200;    // for each edge, before the graph is cleared of what the root settled
  std::int64_t redundant_runs = 200;  // of one redundant constraint, on the way to one fixpoint
  std::int64_t first_look = 1000;     // for a cycle through sums, in events on the way to one fixpoint
  std::int64_t longest_trail = 20'000'000;  // for each ten million nodes; then the search gives up
  std::size_t most_paired_tasks = 700;      // on one resource; the pairs of more take too much memory
  std::size_t most_pairs = 150'000;         // on all resources; with more, none is paired
  std::int64_t steps_per_check = InterruptionScope::kStepsPerCheck;  // of the limits
};

}  // namespace utvpi::detail::solver
