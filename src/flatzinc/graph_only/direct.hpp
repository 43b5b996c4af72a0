// Solves a model that is nothing but a graph, with no search.
#pragma once

#include <optional>
#include <vector>

#include "flatzinc/listener.hpp"
#include "flatzinc/model.hpp"
#include "utvpi/constraint.hpp"

namespace utvpi::detail::flatzinc::graph_only {

/// All that the model says, domains included, if it has only unconditional UTVPI constraints over intervals.
std::optional<std::vector<utvpi::Constraint>> whole_model_as_graph(const Model& model);

/// Reports one solution, optimal if there is an objective, and returns whether there is one.
bool solve_directly(const Model& model, const std::vector<utvpi::Constraint>& constraints,
                    Listener& listener);

}  // namespace utvpi::detail::flatzinc::graph_only
