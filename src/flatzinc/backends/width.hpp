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

/// Leaves the model's solutions as they are, but narrows each wide variable to its true bounds. An unbounded
/// variable gets more range if it meets a wide number. Returns false if there is no solution.
bool narrow_wide_variables(Model& model);

/// The same, and it puts a constant in the place of a wide variable that is fixed.
bool settle_width(Model& model);

[[nodiscard]] bool has_wide_variable(const Model& model);

/// What makes the model a bad one for Gecode: a wide variable, or a constraint that it could only test once
/// all its variables are fixed, because of a wide constant.
std::optional<std::string> find_excess_width(const Model& model);

/// Gives the unbounded variables their usual range again, as far as their bounds allow.
void confine_unbounded(Model& model);

/// Names a wide variable and a constraint on it, `culprit` if that has one.
std::string describe_wide_variable(const Model& model, const Constraint* culprit);

}  // namespace utvpi::detail::flatzinc
