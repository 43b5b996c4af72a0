// An explanation as lines that MiniZinc passes on.
#pragma once

#include <string>

#include "flatzinc/explanation.hpp"

namespace utvpi::detail::flatzinc {

std::string format_as_comments(const Explanation& explanation);
/// One line of JSON, as the string value of a statistic.
std::string format_as_statistic(const Explanation& explanation);

}  // namespace utvpi::detail::flatzinc
