#include "flatzinc/routing/linear.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>

namespace utvpi::detail::flatzinc {
namespace {

using Relation = Linear::Relation;

bool strip_suffix(std::string_view& name, std::string_view suffix) {
  if (!name.ends_with(suffix)) return false;
  name.remove_suffix(suffix.size());
  return true;
}

void merge_repeated(std::vector<Linear::Term>& terms) {
  if (terms.size() < 2 || (terms.size() == 2 && terms[0].variable != terms[1].variable)) return;
  std::sort(terms.begin(), terms.end(), [](const auto& a, const auto& b) { return a.variable < b.variable; });
  for (std::size_t i = 1; i < terms.size(); ++i) {
    if (terms[i].variable != terms[i - 1].variable) continue;
    terms[i].coefficient += terms[i - 1].coefficient;
    terms[i - 1].coefficient = 0;
  }
  std::erase_if(terms, [](const Linear::Term& term) { return term.coefficient == 0; });
}

void divide_by_common_factor(Linear& linear) {
  Weight factor = 0;
  for (const Linear::Term& term : linear.terms) {
    factor = std::abs(term.coefficient) == 1 ? 1 : std::gcd(factor, term.coefficient);
    if (factor == 1) return;
  }
  if (factor == 0) return;
  if (linear.relation != Relation::AtMost && linear.d % factor != 0) {
    linear.terms.clear();
    linear.d = 1;
    return;
  }
  for (Linear::Term& term : linear.terms) term.coefficient /= factor;
  linear.d = floor_div(linear.d, factor);
}

}  // namespace

void Linear::negate() {
  if (relation != Relation::AtMost) {
    relation = relation == Relation::Equal ? Relation::Unequal : Relation::Equal;
    return;
  }
  for (Term& term : terms) term.coefficient = -term.coefficient;
  d = -d - 1;
}

LinearReader::Form LinearReader::form_of(std::string_view name) {
  Form form;
  if (strip_suffix(name, "_reif")) form.mode = Mode::Equivalent;
  if (strip_suffix(name, "_imp")) form.mode = Mode::Implied;
  const auto as = [&](Layout layout, Relation relation) {
    form.layout = layout;
    form.relation = relation;
    return form;
  };
  if (name == "utvpi_le") return as(Layout::Unit, Relation::AtMost);
  if (name == "utvpi_le_all" && form.mode == Mode::Always) return as(Layout::UnitRows, Relation::AtMost);
  if (name == "int_plus") return as(Layout::Plus, Relation::Equal);
  if (name == "int_minus") return as(Layout::Minus, Relation::Equal);
  if (name == "int_negate") return as(Layout::Negate, Relation::Equal);
  if (name == "int_times") return as(Layout::Times, Relation::Equal);

  Relation relation = Relation::AtMost;
  if (strip_suffix(name, "_eq")) {
    relation = Relation::Equal;
  } else if (strip_suffix(name, "_ne")) {
    relation = Relation::Unequal;
  } else {
    form.negated = name.ends_with("_ge") || name.ends_with("_gt");
    form.offset = name.ends_with("_lt") || name.ends_with("_ge") ? -1 : 0;
    if (!form.negated && !name.ends_with("_le") && !name.ends_with("_lt")) return {};
    name.remove_suffix(std::string_view("_le").size());
  }
  if (name == "int") return as(Layout::Pair, relation);
  return name == "int_lin" || name == "bool_lin" ? as(Layout::Sum, relation) : Form{};
}

LinearReader::LinearReader(const Model& model) : model_(model) {
  for (const std::string& name : model.predicates) forms_.push_back(form_of(name));
  bounds_.reserve(model.variables.size());
  for (const Variable& variable : model.variables) {
    const Ranges& domain = variable.domain;
    bounds_.push_back(domain.empty() ? Range{0, 0} : Range{domain.front().min, domain.back().max});
  }
}

std::size_t LinearReader::rows(const Constraint& constraint) const {
  const auto arguments = model_.items(constraint.arguments);
  const auto fixed = [&](Value value) { return model_.bounds(value).min == model_.bounds(value).max; };
  switch (forms_[constraint.predicate].layout) {
    case Layout::None:
      return 0;
    case Layout::UnitRows:
      return model_.items(arguments[0]).size();
    case Layout::Times:
      return fixed(arguments[0]) || fixed(arguments[1]) ? 1 : 0;
    default:
      return 1;
  }
}

bool LinearReader::read(const Constraint& constraint, std::size_t row, Linear& linear) const {
  const Form& form = forms_[constraint.predicate];
  const auto arguments = model_.items(constraint.arguments);
  const auto bounds = [&](Value value) {
    return value.is_variable() ? bounds_[value.number] : Range{value.number, value.number};
  };
  linear.terms.clear();
  __extension__ __int128 d = form.offset;
  const auto add = [&](Weight coefficient, Value value) {
    if (const Range range = bounds(value); range.min == range.max) {
      d -= coefficient * range.min;
    } else if (coefficient != 0) {
      linear.terms.push_back({coefficient, static_cast<std::uint32_t>(value.number)});
    }
  };

  switch (form.layout) {
    case Layout::Pair:
    case Layout::Negate:
      add(1, arguments[0]);
      add(form.layout == Layout::Pair ? -1 : 1, arguments[1]);
      break;
    case Layout::Plus:
    case Layout::Minus:
      add(1, arguments[0]);
      add(form.layout == Layout::Plus ? 1 : -1, arguments[1]);
      add(-1, arguments[2]);
      break;
    case Layout::Times: {
      const std::size_t factor = bounds(arguments[0]).min == bounds(arguments[0]).max ? 0 : 1;
      add(bounds(arguments[factor]).min, arguments[1 - factor]);
      add(-1, arguments[2]);
      break;
    }
    case Layout::Sum: {
      const auto coefficients = model_.items(arguments[0]);
      const auto values = model_.items(arguments[1]);
      for (std::size_t i = 0; i < values.size(); ++i) add(coefficients[i].number, values[i]);
      add(-1, arguments[2]);
      break;
    }
    default: {
      const auto cell = [&](std::size_t column) {
        return form.layout == Layout::Unit ? arguments[column] : model_.items(arguments[column])[row];
      };
      add(cell(0).number, cell(1));
      add(cell(2).number, cell(3));
      add(-1, cell(4));
    }
  }
  constexpr Weight kLimit = Weight{1} << 62;
  if (d <= -kLimit || d >= kLimit) return false;
  linear.d = static_cast<Weight>(d);
  linear.relation = form.relation;
  if (form.negated) linear.negate();

  linear.mode = form.mode;
  if (form.mode != Mode::Always) {
    const Range control = bounds(arguments.back());
    linear.control = static_cast<std::uint32_t>(arguments.back().number);
    if (control.min == control.max) linear.mode = Mode::Always;
    if (control.max == 0 && form.mode == Mode::Equivalent) linear.negate();
    if (control.max == 0 && form.mode == Mode::Implied) linear = {};
  }
  merge_repeated(linear.terms);
  divide_by_common_factor(linear);
  return true;
}

}  // namespace utvpi::detail::flatzinc
