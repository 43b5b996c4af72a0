#include "flatzinc/routing/shape.hpp"

#include <algorithm>
#include <cstdlib>

namespace utvpi::detail::flatzinc {
namespace {

// Beyond any sum of two variables, so clamping to it changes no inequality's meaning.
constexpr Weight kBeyondAnySum = Weight{1} << 33;

Inequality unit_inequality(const std::vector<Linear::Term>& terms, Weight sign, Weight d) {
  const auto node = [&](std::size_t i) {
    if (i >= terms.size()) return kNoNode;
    return sign > 0 ? terms[i].node() : opposite(terms[i].node());
  };
  return {node(0), node(1), std::clamp(d, -kBeyondAnySum, kBeyondAnySum)};
}

}  // namespace

ShapeReader::ShapeReader(const Model& model) : model_(model), linear_reader_(model) {
  for (const std::string& name : model.predicates) {
    Extremum& kind = extremum_.emplace_back(Extremum::None);
    if (name == "int_max") kind = Extremum::Max;
    if (name == "int_min") kind = Extremum::Min;
    if (name == "array_int_maximum") kind = Extremum::ArrayMax;
    if (name == "array_int_minimum") kind = Extremum::ArrayMin;
  }
}

bool ShapeReader::add_linear(Shape& shape) {
  const auto& terms = linear_.terms;
  const auto is_unit = [](const Linear::Term& term) { return std::abs(term.coefficient) == 1; };
  if (terms.size() > 2 || !std::all_of(terms.begin(), terms.end(), is_unit)) return false;
  if (linear_.relation == Linear::Relation::Unequal) return false;
  shape.mode = linear_.mode;
  shape.control = linear_.control;
  shape.inequalities.push_back(unit_inequality(terms, 1, linear_.d));
  if (linear_.relation == Linear::Relation::AtMost) return true;
  shape.inequalities.push_back(unit_inequality(terms, -1, -linear_.d));
  shape.equality = true;
  if (shape.mode == Mode::Equivalent) {
    shape.mode = Mode::Implied;
    shape.exact = false;
  }
  return true;
}

void ShapeReader::add_ordered(Value smaller, Value larger, Shape& shape) const {
  if (smaller.is_variable() && larger.is_variable() && smaller.number == larger.number) return;
  std::vector<Linear::Term> terms;
  Weight d = 0;
  for (const auto& [sign, value] : {std::pair<Weight, Value>{1, smaller}, {-1, larger}}) {
    if (const Range range = model_.bounds(value); range.min == range.max) {
      d -= sign * range.min;
    } else {
      terms.push_back({sign, static_cast<std::uint32_t>(value.number)});
    }
  }
  shape.inequalities.push_back(unit_inequality(terms, 1, d));
}

bool ShapeReader::read(const Constraint& constraint, Shape& shape) {
  shape.inequalities.clear();
  shape.mode = Mode::Always;
  shape.exact = true;
  shape.equality = false;

  if (const Extremum kind = extremum_[constraint.predicate]; kind != Extremum::None) {
    const auto arguments = model_.items(constraint.arguments);
    const bool binary = kind == Extremum::Max || kind == Extremum::Min;
    const bool greatest = kind == Extremum::Max || kind == Extremum::ArrayMax;
    const Value result = binary ? arguments[2] : arguments[0];
    for (const Value operand : binary ? arguments.first(2) : model_.items(arguments[1])) {
      add_ordered(greatest ? operand : result, greatest ? result : operand, shape);
    }
    shape.exact = false;
  }
  const std::size_t rows = linear_reader_.rows(constraint);
  for (std::size_t row = 0; row < rows; ++row) {
    if (!linear_reader_.read(constraint, row, linear_) || !add_linear(shape)) return false;
  }
  return !shape.inequalities.empty();
}

}  // namespace utvpi::detail::flatzinc
