#include "flatzinc/predicates/float_forms.hpp"

#include <cmath>

namespace utvpi::detail::flatzinc {
namespace {

constexpr FloatInterval kAllFloats = FloatInterval::all();

class FloatRowWriter {
 public:
  explicit FloatRowWriter(const Model& model) : model_(model) {}

  FloatRowWriter& add(double coefficient, Value value) {
    if (value.is_variable()) {
      row_.terms.push_back({coefficient, value.number});
    } else {
      row_.constant -= coefficient * model_.floats[value.number];
      constants_ += std::abs(coefficient * model_.floats[value.number]);
    }
    return *this;
  }

  FloatRow finish(Comparison comparison) {
    std::vector<FloatTerm>& terms = row_.terms;
    row_.comparison = comparison;
    row_.tolerance = kCompilerRounding * static_cast<double>(terms.size() + 1) * constants_;
    std::ranges::stable_sort(terms, {}, &FloatTerm::variable);
    for (std::size_t i = 1; i < terms.size(); ++i) {
      if (terms[i].variable == terms[i - 1].variable)
        terms[i].coefficient += std::exchange(terms[i - 1].coefficient, 0);
    }
    std::erase_if(terms, [](const FloatTerm& term) { return term.coefficient == 0; });
    return std::move(row_);
  }

 private:
  const Model& model_;
  FloatRow row_;
  double constants_ = 0;  // their sizes, added up
};

FloatRow read_float_comparison(const Arguments& a, Comparison comparison) {
  FloatRowWriter writer(a.model);
  if (a[0].kind == Value::Kind::Array) {
    for (int i = 0; i < a.size(0); ++i) writer.add(a.model.floats[a.items(0)[i].number], a.items(1)[i]);
    writer.add(-1, a[2]);
  } else {
    writer.add(1, a[0]).add(-1, a[1]);
  }
  FloatRow row = writer.finish(comparison);
  const Value control = a.control_boolean();
  if (control.is_variable()) row.control = control;
  if (control.is_variable() || control.number != 0) return row;

  // The negation of `sum <= c` is `-sum < -c`.
  using enum Comparison;
  if (comparison == Equal || comparison == Unequal) {
    row.comparison = comparison == Equal ? Unequal : Equal;
    return row;
  }
  row.comparison = comparison == AtMost ? Below : AtMost;
  for (FloatTerm& term : row.terms) term.coefficient = -term.coefficient;
  row.constant = -row.constant;
  return row;
}

FloatInterval hull_of(std::initializer_list<double> values) {
  if (std::ranges::any_of(values, [](double value) { return std::isnan(value); })) return kAllFloats;
  return FloatInterval::around(values);
}

FloatInterval magnitudes_of(FloatInterval x) { return {x.least_magnitude(), x.magnitude()}; }

FloatInterval image_of(const FloatMap& map, FloatInterval x) {
  if (map.slope == 0 && x.min != x.max) return map.has_pole ? kAllFloats : FloatInterval{-1, 1};
  return hull_of(
      {map.apply(std::clamp(x.min, map.min, map.max)), map.apply(std::clamp(x.max, map.min, map.max))});
}

// By sign * sum <= sign * constant.
void narrow_by_side(const FloatRow& row, double sign, std::span<FloatInterval> intervals) {
  const auto least = [&](FloatTerm term) {
    const double coefficient = sign * term.coefficient;
    return coefficient * (coefficient > 0 ? intervals[term.variable].min : intervals[term.variable].max);
  };
  double slack = sign * row.constant + row.tolerance + kOutwards * std::abs(row.constant);
  int endless_terms = 0;
  for (const FloatTerm term : row.terms) {
    const double part = least(term);
    endless_terms += std::isfinite(part) ? 0 : 1;
    if (std::isfinite(part)) slack -= part - kOutwards * std::abs(part);
  }
  for (const FloatTerm term : row.terms) {
    const double part = least(term);
    if (endless_terms > (std::isfinite(part) ? 0 : 1)) continue;
    const double limit = (slack + (std::isfinite(part) ? part : 0)) / (sign * term.coefficient);
    FloatInterval& interval = intervals[term.variable];
    if (std::isfinite(limit) && sign * term.coefficient > 0)
      interval.max = std::clamp(limit, interval.min, interval.max);
    if (std::isfinite(limit) && sign * term.coefficient < 0)
      interval.min = std::clamp(limit, interval.min, interval.max);
  }
}

}  // namespace

double FloatRow::coefficient_of(int variable) const {
  const auto term = std::ranges::find(terms, variable, &FloatTerm::variable);
  return term == terms.end() ? 0 : term->coefficient;
}

void FloatDefinition::for_each_input(const std::function<void(int)>& visit) const {
  if (integer.is_variable()) visit(integer.number);
  for (const Value operand : operands) {
    if (operand.is_variable()) visit(operand.number);
  }
  for (const FloatTerm& term : equation.terms) {
    if (term.variable != result.number) visit(term.variable);
  }
}

bool takes_floats(const Predicate& row) { return row.signature.find_first_of("fF") != std::string::npos; }

std::optional<FloatRow> read_float_row(const Arguments& a) {
  const Predicate& row = a.predicate();
  if (row.float_comparison) return read_float_comparison(a, *row.float_comparison);
  FloatRowWriter writer(a.model);
  const auto constant = [&](int i) { return a.model.floats[a[i].number]; };
  if (row.float_operation == FloatOperation::Sum) {
    writer.add(1, a[0]).add(1, a[1]).add(-1, a[2]);
  } else if (row.float_operation == FloatOperation::Product && !(a[0].is_variable() && a[1].is_variable())) {
    const int fixed = a[0].is_variable() ? 1 : 0;
    writer.add(constant(fixed), a[1 - fixed]).add(-1, a[2]);
  } else if (row.float_operation == FloatOperation::Quotient && !a[1].is_variable() && constant(1) != 0) {
    writer.add(1, a[0]).add(-constant(1), a[2]);
  } else {
    return std::nullopt;
  }
  return writer.finish(Comparison::Equal);
}

std::optional<FloatDefinition> read_float_function(const Arguments& a) {
  const FloatOperation operation = a.predicate().float_operation;
  switch (operation) {
    case FloatOperation::None:
    case FloatOperation::Sum:
      return std::nullopt;
    case FloatOperation::FromInteger:
      return FloatDefinition{operation, a[1], {}, a[0]};
    case FloatOperation::Element:
      return FloatDefinition{operation, a[2], a.items(1), a[0]};
    default:
      if (a[1].kind == Value::Kind::Array) return FloatDefinition{operation, a[0], a.items(1)};
      return FloatDefinition{
          operation, a.all().back(), a.all().first(a.all().size() - 1), {}, a.predicate().float_map};
  }
}

FloatDefinition solve_for(int variable, FloatRow equation) {
  return {.operation = FloatOperation::Sum,
          .result = {Value::Kind::Variable, variable},
          .equation = std::move(equation)};
}

FloatInterval evaluate(const FloatRow& row, const IntervalOf& interval_of, int skipped) {
  FloatInterval sum{0, 0};
  for (const auto [coefficient, variable] : row.terms) {
    if (variable == skipped) continue;
    const FloatInterval x = interval_of(variable);
    sum.min += coefficient * (coefficient > 0 ? x.min : x.max);
    sum.max += coefficient * (coefficient > 0 ? x.max : x.min);
  }
  return hull_of({sum.min - row.constant, sum.max - row.constant});
}

// Rounding to the nearest double is monotone, so the ends of the intervals give the ends of the result.
FloatInterval evaluate(const Model& model, const FloatDefinition& definition, const IntervalOf& interval_of) {
  const auto interval = [&](Value value) -> FloatInterval {
    if (value.is_variable()) return interval_of(value.number);
    const double constant = value.kind == Value::Kind::Float ? model.floats[value.number]
                                                             : static_cast<double>(model.integer(value));
    return {constant, constant};
  };
  std::span<const Value> operands = definition.operands;
  const auto fold = [&](bool greatest_min, bool greatest_max) {
    FloatInterval all = operands.empty() ? FloatInterval{0, 0} : interval(operands.front());
    for (const Value operand : operands) {
      const FloatInterval x = interval(operand);
      all.min = greatest_min ? std::max(all.min, x.min) : std::min(all.min, x.min);
      all.max = greatest_max ? std::max(all.max, x.max) : std::min(all.max, x.max);
    }
    return all;
  };
  switch (definition.operation) {
    case FloatOperation::FromInteger:
      return interval(definition.integer);
    case FloatOperation::Sum: {
      const FloatInterval rest = evaluate(definition.equation, interval_of, definition.result.number);
      const double divisor = -definition.equation.coefficient_of(definition.result.number);
      return hull_of({rest.min / divisor, rest.max / divisor});
    }
    case FloatOperation::Product: {
      const FloatInterval x = interval(operands[0]);
      const FloatInterval y = interval(operands[1]);
      if (definition.is_square()) {
        const auto [least, most] = magnitudes_of(x);
        return {least * least, most * most};
      }
      return hull_of({x.min * y.min, x.min * y.max, x.max * y.min, x.max * y.max});
    }
    case FloatOperation::Quotient: {
      const FloatInterval x = interval(operands[0]);
      const FloatInterval y = interval(operands[1]);
      return y.holds(0) ? kAllFloats : hull_of({x.min / y.min, x.min / y.max, x.max / y.min, x.max / y.max});
    }
    case FloatOperation::Maximum:
      return fold(true, true);
    case FloatOperation::Minimum:
      return fold(false, false);
    case FloatOperation::Magnitude:
      return magnitudes_of(interval(operands[0]));
    case FloatOperation::Element: {
      const FloatInterval index = interval(definition.integer);
      const double first = std::max(index.min, 1.0);
      const double last = std::min(index.max, static_cast<double>(operands.size()));
      if (first <= last)
        operands =
            operands.subspan(static_cast<std::size_t>(first) - 1, static_cast<std::size_t>(last - first) + 1);
      return fold(false, true);
    }
    default:
      return image_of(definition.map, interval(operands[0]));
  }
}

double rounding_at_end(const FloatDefinition& definition, std::span<const FloatInterval> intervals,
                       double end, double sign) {
  const FloatRow& equation = definition.equation;
  const double divisor = -equation.coefficient_of(definition.result.number);
  double size = std::abs(end);
  for (const auto [coefficient, variable] : equation.terms) {
    if (variable == definition.result.number) continue;
    const double weight = coefficient / divisor;
    size += std::abs(weight * (sign * weight > 0 ? intervals[variable].max : intervals[variable].min));
  }
  return kCompilerRounding * static_cast<double>(equation.terms.size() + 1) * size;
}

void narrow_by_row(const FloatRow& row, std::span<FloatInterval> intervals) {
  narrow_by_side(row, 1, intervals);
  if (row.comparison == Comparison::Equal) narrow_by_side(row, -1, intervals);
}

}  // namespace utvpi::detail::flatzinc
