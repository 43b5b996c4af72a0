#include "flatzinc/backends/floats/float_uses.hpp"

#include <cmath>
#include <limits>

#include "flatzinc/defines_var.hpp"

namespace utvpi::detail::flatzinc {

std::optional<FloatDefinition> FloatUse::definition_of(int variable) const {
  if (row) {
    if (!row->is_equation() || row->coefficient_of(variable) == 0) return std::nullopt;
    return solve_for(variable, *row);
  }
  bool is_input = false;
  function.for_each_input([&](int input) { is_input = is_input || input == variable; });
  if (is_input || !function.result.is_variable() || function.result.number != variable) return std::nullopt;
  return function;
}

void FloatUse::for_each_variable(const std::function<void(int)>& visit) const {
  if (row) {
    for (const FloatTerm& term : row->terms) visit(term.variable);
    return;
  }
  function.for_each_input(visit);
  if (function.result.is_variable()) visit(function.result.number);
}

std::optional<FloatUse> read_float_use(const Arguments& arguments) {
  FloatUse use{read_float_row(arguments),
               {},
               claimed_variable(arguments.model, arguments.constraint),
               arguments.constraint.line};
  if (use.row) return use;
  const std::optional<FloatDefinition> function = read_float_function(arguments);
  if (!function || (function->operands.empty() && function->operation != FloatOperation::FromInteger))
    return std::nullopt;
  use.function = *function;
  return use;
}

FloatInterval FloatUses::declared_range(Value value) const {
  if (value.is_variable()) return declared[value.number];
  return {model.floats[value.number], model.floats[value.number]};
}

bool FloatUses::is_objective(int variable) const {
  return model.goal != Goal::Satisfy && model.objective.is_variable() && model.objective.number == variable;
}

bool FloatUses::harms_objective(int variable, double direction) const {
  return is_objective(variable) && (direction > 0) == (model.goal == Goal::Minimize);
}

std::optional<double> FloatUses::bound(int variable, double direction) const {
  const double end = direction < 0 ? declared[variable].min : declared[variable].max;
  if (std::abs(end) == std::numeric_limits<double>::max()) return std::nullopt;
  return end;
}

bool FloatUses::always_fits(const FloatDefinition& definition, double direction) const {
  const FloatMap& map = definition.map;
  if (definition.operation == FloatOperation::Quotient && declared_range(definition.operands[1]).holds(0))
    return false;
  if (definition.operation == FloatOperation::Function) {
    const auto [min, max] = declared_range(definition.operands[0]);
    if (min < map.min || max > map.max || (map.has_pole && (map.slope == 0 || min == map.min))) return false;
  }
  const std::optional<double> limit = bound(definition.result.number, direction);
  if (!limit) return true;
  const FloatInterval reach = evaluate(model, definition, [&](int input) { return declared[input]; });
  const double end = direction < 0 ? reach.min : reach.max;
  return std::isfinite(end) &&
         direction * (end - *limit) <= rounding_at_end(definition, declared, end, direction);
}

FloatRow equal_to(int variable, double constant) {
  return {{{1, variable}}, Comparison::Equal, constant, kCompilerRounding * std::abs(constant)};
}

}  // namespace utvpi::detail::flatzinc
