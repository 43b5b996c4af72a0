#include "solver/presolve/presolve.hpp"

#include "solver/structure/schedule_view.hpp"

namespace utvpi::detail::solver {

void presolve(Problem& problem, const Parameters& parameters) {
  const auto run = [&](Rewrite* rewrite, bool is_on) {
    if (is_on && !problem.infeasible) rewrite(problem, parameters);
  };
  run(guard_big_m, parameters.big_m_guards);
  run(merge_guards, parameters.guard_merging);
  run(sharpen_orders, parameters.order_strengthening);
  run(coarsen_time, parameters.time_coarsening);
  // Here the resources are still as the model stated them.
  run(detect_schedule, parameters.schedule_detection && problem.projection.empty());
  run(find_shared_lag, parameters.lag_bisection);
  run(time_tours, parameters.circuit_machines);
  run(bound_loads, parameters.load_bounds);
  run(break_symmetry, parameters.symmetry_breaking);
  run(order_resources, parameters.most_pairs > 0);
  run(find_machines, parameters.machine_detection);
  run(drop_durations, parameters.duration_elimination);
}

}  // namespace utvpi::detail::solver
