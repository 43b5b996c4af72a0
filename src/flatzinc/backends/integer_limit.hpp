// A `var int` has no bounds in the model, but a limited range in the solver. This says when that may matter.
#pragma once

#include <optional>
#include <string>

#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

struct LimitNote {
  std::string message;              // empty if the answer holds for all integers
  bool objective_at_limit = false;  // the best solution must not be called optimal
};

/// Judges the answer of a search that has run to its end.
LimitNote check_integer_limit(const Model& model, bool satisfiable, std::optional<Number> best_cost);

}  // namespace utvpi::detail::flatzinc
