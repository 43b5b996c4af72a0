// From the model's inequalities and domains to the engine's constraints. Variables keep their indices.
#pragma once

#include <cstdint>

#include "engine/node.hpp"
#include "flatzinc/model.hpp"
#include "utvpi/engine.hpp"

namespace utvpi::detail::flatzinc::graph_only {

/// Up to this many variables, the engine takes any constant that a Shape can hold.
inline constexpr std::size_t kMostVariables = std::size_t{1} << 21;

inline Term term_of(Node node) {
  return node == kNoNode ? Term() : Term(is_minus(node) ? -1 : 1, utvpi::Variable{variable_of(node)});
}

inline utvpi::Constraint constraint_of(const Inequality& inequality) {
  return term_of(inequality.p) + term_of(inequality.q) <= inequality.d;
}

inline bool is_integral(const Variable& variable) {
  return variable.type == Variable::Type::Int || variable.type == Variable::Type::Bool;
}

/// The bound that its domain puts on a signed variable.
inline Inequality domain_bound(const Model& model, Node node) {
  const Ranges& domain = model.variables[variable_of(node)].domain;
  return {node, kNoNode, is_minus(node) ? -Weight{domain.front().min} : Weight{domain.back().max}};
}

}  // namespace utvpi::detail::flatzinc::graph_only
