// The one table of the solver's parameters: a switch for each technique, and the numbers worth tuning.
// `fzn-utvpi --parameters NAME=VALUE,...` sets them. Tests lower the thresholds, so that small models take
// the rarer paths too. Work is counted in steps of a few nanoseconds each.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "engine/interruption.hpp"

// clang-format off
// NOLINTBEGIN(bugprone-macro-parentheses)

// SWITCH(name, description). All are on by default.
#define UTVPI_SWITCHES(SWITCH) \
  SWITCH(big_m_guards,          "presolve: turn big-M precedences into guarded edges") \
  SWITCH(guard_merging,         "presolve: one Boolean for the two sides of a disjunction") \
  SWITCH(order_strengthening,   "presolve: strengthen comparisons of distinct values and of starts") \
  SWITCH(time_coarsening,       "presolve: count time in its greatest common unit") \
  SWITCH(schedule_detection,    "presolve: detect tasks, resources and jobs") \
  SWITCH(circuit_machines,      "presolve: a circuit that orders times is a machine with setups") \
  SWITCH(load_bounds,           "presolve: energy bounds on resources with optional tasks or modes") \
  SWITCH(symmetry_breaking,     "presolve: use identical machines in order") \
  SWITCH(machine_detection,     "presolve: cliques of ordered tasks are machines") \
  SWITCH(duration_elimination,  "presolve: drop durations that only measure a distance") \
  SWITCH(job_by_job,            "CDCL: insert whole jobs where no first schedule is found") \
  SWITCH(floating_tasks,        "CDCL: order literals for tasks with very wide windows") \
  SWITCH(objective_edges,       "CDCL: an objective such as last - first becomes an edge") \
  SWITCH(lag_bisection,         "CDCL: bisect on a lag that many precedences share") \
  SWITCH(linear_relaxation,     "bounds: the LP relaxation") \
  SWITCH(lagrangian_relaxation, "bounds: Lagrangian relaxation of a resource") \
  SWITCH(inferred_resources,    "bounds: redundant cumulative resources") \
  SWITCH(destructive_bounds,    "bounds: refute objective values from below") \
  SWITCH(cores,                 "bounds: core-guided search") \
  SWITCH(general_search,        "local search on any model") \
  SWITCH(local_search,          "faster local searches on the detected schedule") \
  SWITCH(value_lns,             "LNS that fixes values") \
  SWITCH(partial_order_lns,     "LNS that keeps a partial-order schedule") \
  SWITCH(clause_sharing,        "portfolio: workers share short clauses") \
  SWITCH(splitting,             "portfolio: workers split the proof") \
  SWITCH(gecode_on_puzzles,     "portfolio: most work to Gecode on all_different and sums alone")

// NUMBER(type, name, default, least, greatest, description).
#define UTVPI_NUMBERS(NUMBER) \
  NUMBER(std::int64_t, work_limit,             0,           0, 1e15, "work until the search stops; 0 for no limit") \
  NUMBER(std::int64_t, first_restart,          100,         1, 1e9,  "conflicts until the first restart") \
  NUMBER(std::int64_t, longest_restart,        5000,        1, 1e9,  "most conflicts between restarts") \
  NUMBER(std::size_t,  first_clause_limit,     1200,        0, 1e9,  "learned clauses until the first reduction") \
  NUMBER(std::size_t,  last_clause_limit,      10'000,      1, 1e9,  "most learned clauses between reductions") \
  NUMBER(std::int64_t, dispatch_conflicts,     100,         1, 1e9,  "conflicts until whole jobs are inserted, and for placing a task") \
  NUMBER(std::int64_t, hint_conflicts,         1000,        0, 1e9,  "conflicts until a warm start is given up") \
  NUMBER(std::int64_t, fixed_search_conflicts, 1000,        0, 1e9,  "conflicts after the first solution until VSIDS joins an annotation") \
  NUMBER(std::int64_t, value_lns_conflicts,    50,          1, 1e9,  "conflicts in an LNS round that fixes values") \
  NUMBER(std::int64_t, order_lns_conflicts,    20,          1, 1e9,  "conflicts in an LNS round on the partial order") \
  NUMBER(std::size_t,  subproblem_tasks,       150,         3, 1e9,  "tasks in the first time-window subproblem") \
  NUMBER(std::int64_t, subproblem_patience,    20,          0, 1e9,  "LNS rounds without a gain until a subproblem is left") \
  NUMBER(std::int64_t, floating_conflicts,     300,         0, 1e9,  "conflicts until floating tasks get order literals") \
  NUMBER(std::int64_t, floating_width,         8,           0, 1e6,  "a floating task's window, in times all durations on its resource") \
  NUMBER(std::int64_t, first_turn,             500'000,     1, 1e12, "work in a subsolver's first turn") \
  NUMBER(std::int64_t, warm_up,                5'000'000,   0, 1e12, "work of the CDCL search until the others join in") \
  NUMBER(std::int64_t, patience,               10'000'000,  1, 1e12, "work without any gain until a search begins to lose its share") \
  NUMBER(std::int64_t, bounds_credit,          0,           0, 1e12, "work that a bounding technique gets in advance") \
  NUMBER(std::int64_t, detection_work,         150'000'000, 0, 1e12, "work for detecting calendars or permutations") \
  NUMBER(std::int64_t, first_question,         1'000'000,   1, 1e12, "work for an explanation's first check of a subset") \
  NUMBER(std::int64_t, spare_inquiry,          40'000'000,  0, 1e12, "work for each optional detail of an explanation") \
  NUMBER(std::int64_t, narrow_values,          256,         0, 1e6,  "most values that get literals wherever that helps") \
  NUMBER(std::int64_t, few_values,             32,          0, 1e6,  "the same, for the sake of one membership or lookup") \
  NUMBER(std::int64_t, most_listed,            4096,        0, 1e6,  "the same, for a lookup without runs or an annotation") \
  NUMBER(std::int64_t, most_literals,          2'000'000,   0, 1e8,  "most value literals for one constraint, or for all sets") \
  NUMBER(std::int64_t, most_options,           256,         2, 1e6,  "most options in a choice of machine or mode") \
  NUMBER(std::size_t,  most_clausal_rows,      128,         0, 1e6,  "most rows of a table that is encoded as clauses") \
  NUMBER(std::size_t,  most_clausal_cells,     64,          0, 1e6,  "the same, for the cells of a two-dimensional lookup") \
  NUMBER(std::size_t,  most_paired_rectangles, 200,         0, 1e6,  "most rectangles of a diffn that is encoded in pairs") \
  NUMBER(std::size_t,  most_timed_nodes,       200,         0, 1e6,  "most nodes of a circuit that are ordered in pairs") \
  NUMBER(std::size_t,  most_paired_tasks,      700,         0, 1e6,  "most tasks of a resource that get order literals") \
  NUMBER(std::size_t,  most_pairs,             150'000,     0, 1e9,  "most order literals on all resources") \
  NUMBER(std::size_t,  shared_lag_uses,        5,           1, 1e9,  "precedences on one variable until it is a shared lag") \
  NUMBER(std::int64_t, path_opening,           500'000,     0, 1e12, "arcs that implication by paths may read in advance") \
  NUMBER(std::int64_t, path_root,              2'000'000,   0, 1e12, "the same, at the root") \
  NUMBER(std::int64_t, path_reward,            4000,        0, 1e9,  "the same, for each deduction") \
  NUMBER(std::int64_t, rebuild_work,           200,         0, 1e6,  "work for each edge between simplifications of the graph") \
  NUMBER(std::int64_t, redundant_runs,         200,         0, 1e9,  "runs of one redundant constraint towards one fixpoint") \
  NUMBER(std::int64_t, first_look,             1000,        1, 1e9,  "events towards one fixpoint until creeping is looked for") \
  NUMBER(std::int64_t, longest_trail,          20'000'000,  1, 1e8,  "events for each ten million nodes until the search gives up") \
  NUMBER(std::int64_t, steps_per_check,        InterruptionScope::kStepsPerCheck, 1, 1e9, "steps between looks at the limits")

namespace utvpi::detail::solver {

struct Parameters {
#define UTVPI_DECLARE_SWITCH(name, description) bool name = true;
#define UTVPI_DECLARE_NUMBER(type, name, value, least, greatest, description) type name = value;
  UTVPI_SWITCHES(UTVPI_DECLARE_SWITCH)
  UTVPI_NUMBERS(UTVPI_DECLARE_NUMBER)
#undef UTVPI_DECLARE_SWITCH
#undef UTVPI_DECLARE_NUMBER

// NOLINTEND(bugprone-macro-parentheses)
  // clang-format on

  /// Takes settings such as "cores=false,first_restart=50". Throws std::invalid_argument, with the cause.
  void set(std::string_view settings);
  /// A line for each parameter: name=value, and its description.
  [[nodiscard]] std::string describe() const;

  /// For short searches, in which implication by paths costs more than it saves.
  void disable_paths() { path_opening = path_root = path_reward = 0; }
};

}  // namespace utvpi::detail::solver
