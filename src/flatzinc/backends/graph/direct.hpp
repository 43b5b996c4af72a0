// Solves a model that is nothing but a graph, with no search.
#pragma once

#include <optional>
#include <string_view>

#include "flatzinc/listener.hpp"
#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc::graph_only {

inline constexpr std::string_view kSearchName = "graph";

/// Whether the model has only unconditional UTVPI constraints over intervals.
bool is_graph(const Model& model);

/// Reports one solution, optimal if there is an objective. Returns nothing unless the model is a graph.
std::optional<Outcome> solve_directly(const Model& model, Listener& listener);

}  // namespace utvpi::detail::flatzinc::graph_only
