// The FlatZinc variables as views of the solver's variables.
#pragma once

#include "flatzinc/predicates/modelling.hpp"
#include "flatzinc/reading/lock_analysis.hpp"

namespace utvpi::detail::flatzinc {

/// Gives each integer a view with its domain, and each set a Boolean for each possible member. Integers that
/// x = ±y + c ties together, as `bool2int` and `bool_not` do too, share one variable of the target. So do
/// shared guards.
SolverVariables make_variables(const Model& model, const HalfReification& half_reification,
                               solver::Model& target);

/// Visits an integer's node, or those of a set's members.
template <class Visit>
void for_each_node(const SolverVariables& variables, int variable, Visit visit) {
  const auto set = variables.sets.find(variable);
  if (set == variables.sets.end()) return visit(variables.views[variable].node);
  for (const SetPart& part : set->second) visit(opposite(part.held.node));
}

}  // namespace utvpi::detail::flatzinc
