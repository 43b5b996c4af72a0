// A diagnosis in the user's words.
#pragma once

#include "flatzinc/backends/graph/diagnosis.hpp"
#include "flatzinc/explanation.hpp"

namespace utvpi::detail::flatzinc::graph_only {

Explanation describe(const Model& model, const Diagnosis& diagnosis);

}  // namespace utvpi::detail::flatzinc::graph_only
