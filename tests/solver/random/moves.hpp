// Random moves of the general local search on a random model, held against evaluation from scratch.
#pragma once

#include <map>
#include <optional>
#include <string>

namespace utvpi::testing {

struct MoveCoverage {
  std::map<std::string, int> settled;  // by move
  std::map<int, int> functions;        // that matter, by kind
  int solutions = 0;
  int solved_models = 0;
};

/// After each move, and each undo, every value must be as if it were computed afresh, and a plan that the
/// search takes for a solution must pass the model's check.
std::optional<std::string> find_fault_in_moves(const std::string& flatzinc, unsigned seed,
                                               MoveCoverage& coverage);

}  // namespace utvpi::testing
