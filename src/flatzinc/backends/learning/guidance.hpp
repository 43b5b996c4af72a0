// What the annotations and the declarations tell the learning search.
#pragma once

#include "flatzinc/backends/learning/views.hpp"
#include "flatzinc/reading/annotations.hpp"

namespace utvpi::detail::flatzinc {

void add_search_annotations(const Model& model, const Annotations& annotations,
                            const SolverVariables& variables, solver::Model& target);
void add_decisions(const Model& model, const Annotations& annotations, const SolverVariables& variables,
                   solver::Model& target);

/// Whether the search annotations branch only on what is printed.
bool searches_only_output(const Model& model, const Annotations& annotations);

}  // namespace utvpi::detail::flatzinc
