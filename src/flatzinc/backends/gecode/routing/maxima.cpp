#include "flatzinc/backends/gecode/routing/maxima.hpp"

#include <algorithm>

#include "flatzinc/predicates/predicate.hpp"

namespace utvpi::detail::flatzinc {

std::optional<Maximum> as_maximum(const Model& model, const Constraint& constraint) {
  const Arguments arguments(model, constraint);
  const Predicate& predicate = arguments.predicate();
  if (predicate.extremum == nullptr && !predicate.is_magnitude) return std::nullopt;
  const auto values = model.items(constraint.arguments);
  const auto [result, operands, greatest] =
      predicate.is_magnitude ? Extremum{values[1], values.first(1), true} : predicate.extremum(arguments);
  if (model.bounds(result).min == model.bounds(result).max) return std::nullopt;

  Maximum maximum{greatest ? plus(result.number) : minus(result.number)};
  for (const Value operand : operands) {
    const Range range = model.bounds(operand);
    if (range.min == range.max) {
      const Weight constant = greatest ? range.min : -range.min;
      maximum.floor = std::max(maximum.floor, predicate.is_magnitude ? std::abs(constant) : constant);
      continue;
    }
    if (operand.number == result.number) return std::nullopt;
    if (greatest) maximum.operands.push_back(plus(operand.number));
    if (!greatest || predicate.is_magnitude) maximum.operands.push_back(minus(operand.number));
  }
  return maximum;
}

}  // namespace utvpi::detail::flatzinc
