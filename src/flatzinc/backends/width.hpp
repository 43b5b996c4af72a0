// Models with numbers beyond Gecode's 32 bits.
#pragma once

#include <optional>
#include <string>

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

/// A `var int`, whose domain is only the range that the search gives it.
inline bool is_open(const Variable& variable) {
  return variable.type == Variable::Type::Int && variable.unbounded;
}

/// Narrows each wide variable to its implied bounds, which loses no solution. A `var int` that shares a
/// constraint with a wide number first gets a wider range. Returns false if there is no solution.
bool narrow_wide_variables(Model& model);

/// The same, and then replaces each wide variable that is fixed by a constant.
bool presolve_wide_variables(Model& model);

[[nodiscard]] bool has_wide_variable(const Model& model);

/// Why Gecode is a poor choice for the model, if it is: a wide variable, or a constraint with a wide constant
/// that it could only check once all variables are fixed.
std::optional<std::string> find_excess_width(const Model& model);

/// Narrows each `var int` back to Gecode's range, unless its domain lies wholly outside that.
void confine_unbounded(Model& model);

/// Names a wide variable and a constraint on it, `culprit` if that has one.
std::string describe_wide_variable(const Model& model, const Constraint* culprit);

}  // namespace utvpi::detail::flatzinc
