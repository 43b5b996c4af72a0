// When the search turns to its rarer paths. Tests lower these, so that small models take them all.
#pragma once

#include <cstddef>
#include <cstdint>

#include "engine/path_budget.hpp"

namespace utvpi::detail::solver {

struct Thresholds {
  // In conflicts.
  std::int64_t first_restart = 100;
  std::int64_t longest_restart = 5000;
  std::int64_t first_schedule = 100;  // until tasks are no longer placed earliest first

  // In learned clauses.
  std::size_t first_clause_limit = 1200;
  std::size_t last_clause_limit = 10'000;

  PathLimits paths{.root = 2'000'000};
  std::int64_t rebuild_work = 200;    // for each edge, before the graph is cleared of what the root settled
  std::int64_t redundant_runs = 200;  // of one redundant constraint, on the way to one fixpoint
  std::int64_t longest_trail = 20'000'000;  // for each ten million nodes; then the search gives up
  std::size_t most_paired_tasks = 700;      // on one resource; the pairs of more take too much memory
};

}  // namespace utvpi::detail::solver
