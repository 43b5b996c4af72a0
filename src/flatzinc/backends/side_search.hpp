// A short, silent search of an auxiliary model, such as a relaxation of the user's.
#pragma once

#include <optional>

#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

struct SideAnswer {
  std::optional<Solution> solution = {};
  bool is_refuted = false;  // within the model's domains, as they are afterwards
};

/// Looks for one solution, on one thread, so that all processes get the same answer. If the nodes run out,
/// the answer has no solution and is not refuted.
SideAnswer search_aside(Model& question, std::int64_t nodes);

}  // namespace utvpi::detail::flatzinc
