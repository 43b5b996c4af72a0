#include "flatzinc/predicates/shape.hpp"

#include <algorithm>
#include <cstdlib>

namespace utvpi::detail::flatzinc {
namespace {

Inequality unit_inequality(const Linear& linear, int sign) {
  const auto& terms = linear.terms;
  const auto node = [&](std::size_t i) {
    if (i >= terms.size()) return kNoNode;
    return sign > 0 ? terms[i].node() : opposite(terms[i].node());
  };
  // The terms cannot add up to more than this, so clamping d does not change the meaning.
  const Wide reach = terms.size() == 2 ? 2 * kValueLimit : kValueLimit;
  return {node(0), node(1), static_cast<Weight>(std::clamp(sign * linear.d, -reach - 1, reach))};
}

bool add_to_shape(const Linear& linear, Shape& shape) {
  const auto& terms = linear.terms;
  const auto is_unit = [](const Linear::Term& term) { return std::abs(term.coefficient) == 1; };
  if (terms.size() > 2 || !std::all_of(terms.begin(), terms.end(), is_unit)) return false;
  if (linear.relation == Linear::Relation::Unequal) return false;
  shape.mode = linear.mode;
  shape.control = linear.control;
  shape.inequalities.push_back(unit_inequality(linear, 1));
  if (linear.relation == Linear::Relation::AtMost) return true;
  shape.inequalities.push_back(unit_inequality(linear, -1));
  shape.equality = true;
  if (shape.mode == Mode::Equivalent) {
    shape.mode = Mode::Implied;
    shape.exact = false;
  }
  return true;
}

}  // namespace

bool ShapeReader::read(const Constraint& constraint, Shape& shape) {
  shape.inequalities.clear();
  shape.mode = Mode::Always;
  shape.exact = true;
  shape.equality = false;

  const Arguments arguments(model_, constraint);
  if (const auto read_extremum = arguments.predicate().extremum) {
    const auto [result, operands, greatest] = read_extremum(arguments);
    for (const Value operand : operands) {
      if (operand.is_variable() && result.is_variable() && operand.number == result.number) continue;
      add_to_shape(linear_reader_.read_order(greatest ? operand : result, greatest ? result : operand),
                   shape);
    }
    shape.exact = false;
  }
  for (int which = 0, count = linear_count(arguments).value_or(0); which < count; ++which) {
    if (!add_to_shape(linear_reader_.read(arguments, which), shape)) return false;
  }
  return !shape.inequalities.empty();
}

}  // namespace utvpi::detail::flatzinc
