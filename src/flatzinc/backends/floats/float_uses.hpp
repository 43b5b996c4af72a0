// The constraints on floats, and for each float those that mention it.
#pragma once

#include <optional>
#include <vector>

#include "flatzinc/predicates/float_forms.hpp"

namespace utvpi::detail::flatzinc {

struct FloatUse {
  std::optional<FloatRow> row;
  FloatDefinition function;    // if there is no row
  std::optional<int> claimed;  // the variable that MiniZinc says it defines
  std::uint32_t line = 0;
};

struct FloatUses {
  std::vector<FloatUse> all;
  std::vector<std::vector<int>> by_variable;  // indices into `all`, each once
};

}  // namespace utvpi::detail::flatzinc
