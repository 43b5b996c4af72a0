// Constraints that define a variable as a function of the others.
#pragma once

#include <optional>

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

/// `constraint` determines the value of `variable` once its other variables have values.
struct Definition {
  int variable;
  const Constraint* constraint;
};

/// The variable that the constraint's `defines_var` names. Callers must check that it does define it.
inline std::optional<int> claimed_variable(const Model& model, const Constraint& constraint) {
  const Call* claim = model.annotation(constraint.annotations, "defines_var");
  if (claim == nullptr || claim->arguments.size != 1) return std::nullopt;
  const Value named = model.items(claim->arguments).front();
  return named.is_variable() ? std::optional(named.number) : std::nullopt;
}

}  // namespace utvpi::detail::flatzinc
