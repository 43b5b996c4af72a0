// From the model's inequalities and domains to the engine's records. Variables keep their indices.
#pragma once

#include <cstdint>

#include "engine/system.hpp"
#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc::graph_only {

/// For an inequality that has a variable.
inline engine::Record record_of(const Inequality& inequality, ConstraintId id = 0) {
  const auto [p, q, d] = inequality;
  return {q == kNoNode ? Inequality{p, p, 2 * d} : inequality, id};
}

/// The bound that its domain puts on a signed variable.
inline Inequality domain_bound(const Model& model, Node node) {
  const Ranges& domain = model.variables[variable_of(node)].domain;
  return {node, kNoNode, is_minus(node) ? -Weight{domain.front().min} : Weight{domain.back().max}};
}

}  // namespace utvpi::detail::flatzinc::graph_only
