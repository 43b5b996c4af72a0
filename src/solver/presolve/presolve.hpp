// Rewrites of a problem that keep its best solution or, if it has a projection, all its solutions.
#pragma once

#include "solver/core/problem.hpp"
#include "solver/core/thresholds.hpp"

namespace utvpi::detail::solver {

using Rewrite = void(Problem&, const Thresholds&);

Rewrite guard_switches;
Rewrite fix_parameters;
Rewrite merge_guards;
Rewrite sharpen_orders;
Rewrite coarsen_time;
Rewrite eliminate_booleans;
Rewrite find_plan;
Rewrite find_parameter;
Rewrite share_ends;
Rewrite time_tours;
Rewrite bound_loads;
Rewrite break_symmetry;
Rewrite order_resources;
Rewrite find_machines;
Rewrite drop_durations;

/// Makes a problem ready for the search.
inline void presolve(Problem& problem, const Thresholds& thresholds = {}) {
  for (Rewrite* rewrite : {guard_switches, fix_parameters, merge_guards, sharpen_orders, coarsen_time,
                           eliminate_booleans, find_plan, find_parameter, share_ends, time_tours, bound_loads,
                           break_symmetry, order_resources, find_machines, drop_durations}) {
    if (!problem.infeasible) rewrite(problem, thresholds);
  }
}

}  // namespace utvpi::detail::solver
