// A solution in FlatZinc's output format.
#pragma once

#include <string>

#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

/// One line for each output, and the separator that follows a solution.
std::string format_solution(const Model& model, const Solution& solution, std::string_view statistics = {});

}  // namespace utvpi::detail::flatzinc
