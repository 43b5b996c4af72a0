// A diagnosis in the user's words.
#pragma once

#include <string>

#include "flatzinc/backends/graph/diagnosis.hpp"

namespace utvpi::detail::flatzinc::graph_only {

/// A heading, a line for each constraint, and what is wrong with them together.
std::string describe(const Model& model, const Diagnosis& diagnosis);

}  // namespace utvpi::detail::flatzinc::graph_only
