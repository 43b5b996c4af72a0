// A short search of a model that the solver has written itself, to learn something about the user's.
#pragma once

#include <optional>

#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

struct SideAnswer {
  std::optional<Solution> solution = {};
  bool is_refuted = false;  // within the model's domains, as they are afterwards
};

/// On one thread, so that all processes get the same answer. It has neither if the nodes run out.
SideAnswer search_aside(Model& question, std::int64_t nodes);

}  // namespace utvpi::detail::flatzinc
