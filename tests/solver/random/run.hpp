// Runs the learning search on FlatZinc text, or the whole solver.
#pragma once

#include <string>
#include <vector>

#include "solver/portfolio/search.hpp"

namespace utvpi::testing {

namespace solver = detail::solver;
using Values = std::vector<std::int64_t>;

struct LearningRun {
  std::vector<Values> solutions;  // of all the model's variables
  solver::Outcome outcome = solver::Outcome::Stopped;
  solver::Statistics statistics;
  solver::Problem problem;
};

inline solver::SearchOptions audited() {
  solver::SearchOptions options;
  options.audit = true;
  return options;
}

/// Leaves the search to CDCL and the bounds.
inline void disable_heuristics(solver::Parameters& parameters) {
  parameters.set("general_search=false,local_search=false,value_lns=false,partial_order_lns=false");
}

solver::Problem presolved(const std::string& text);

/// Throws if the search cannot take the model, or the audit fails. Several processes are simulated.
LearningRun run_learning(const std::string& text, solver::SearchOptions options = audited(),
                         unsigned processes = 1);

/// Both output streams.
std::string run_solver(const std::string& text, const std::string& flags,
                       const solver::Parameters& parameters = {});

}  // namespace utvpi::testing
