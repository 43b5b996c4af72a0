// Rewrites of a problem that keep its best solution or, if it has a projection, all its solutions.
#pragma once

#include "solver/cdcl/problem.hpp"
#include "solver/support/parameters.hpp"

namespace utvpi::detail::solver {

using Rewrite = void(Problem&, const Parameters&);

Rewrite guard_big_m;
Rewrite merge_guards;
Rewrite sharpen_orders;
Rewrite coarsen_time;

Rewrite find_shared_lag;
Rewrite time_tours;
Rewrite bound_loads;
Rewrite break_symmetry;
Rewrite order_resources;
Rewrite find_machines;
Rewrite drop_durations;

/// Makes a problem ready for the search.
void presolve(Problem& problem, const Parameters& parameters = {});

}  // namespace utvpi::detail::solver
