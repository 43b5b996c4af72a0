// The propagator's work budgets. Passing one loses pruning or time, never solutions. Tests lower them.
#pragma once

#include <cstddef>
#include <cstdint>

#include "engine/path_budget.hpp"

namespace utvpi::detail {

struct PropagatorLimits {
  PathLimits paths = {};
  std::uint8_t failures_before_tightening = 8;
  /// The most constraints that a clone takes as steps, without building a new network.
  std::size_t most_steps = 32;
  /// How often the propagator runs in one space before it looks for a descent through maxima.
  std::int64_t runs_before_jump = 200;
};

}  // namespace utvpi::detail
