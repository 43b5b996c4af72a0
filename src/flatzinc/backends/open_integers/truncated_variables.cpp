#include "flatzinc/backends/open_integers/truncated_variables.hpp"

#include "flatzinc/backends/implied_bounds.hpp"

namespace utvpi::detail::flatzinc {

TruncatedVariables::TruncatedVariables(const Model& model, const Model& searched, std::optional<Number> cost)
    : model(model),
      cost(cost),
      searched_(searched),
      bounds_(find_implied_bounds(model, cost)),
      is_truncated_(model.variables.size()) {
  for (int variable = 0; !bounds_.crossed && variable < std::ssize(model.variables); ++variable) {
    if (!is_open(model.variables[variable]) ||
        covers(searched.variables[variable].domain, implied_bounds(variable)))
      continue;
    is_truncated_[variable] = true;
    all_.push_back(variable);
  }
}

Integer TruncatedVariables::covered_radius(int variable) const {
  const Range given = searched_.bounds({Value::Kind::Variable, variable});
  const Range allowed = implied_bounds(variable);
  return std::min(allowed.min < given.min ? -given.min : kEndless,
                  allowed.max > given.max ? given.max : kEndless);
}

double TruncatedVariables::magnitude_of(Value value) const {
  if (!value.is_variable()) return static_cast<double>(magnitude_of_literal(model, value));
  const Variable& variable = model.variables[value.number];
  if (variable.type != Variable::Type::Set)
    return static_cast<double>(magnitude(implied_bounds(value.number)));
  return variable.domain.empty() ? 0 : static_cast<double>(magnitude(model.bounds(value)));
}

}  // namespace utvpi::detail::flatzinc
