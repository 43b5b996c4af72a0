#include "flatzinc/predicates/evaluation.hpp"

#include "flatzinc/ranges.hpp"

namespace utvpi::detail::flatzinc {
namespace {

bool is_in_domain(const Variable& variable, int index, const Solution& solution) {
  switch (variable.type) {
    case Variable::Type::Set:
      return solution.sets.contains(index) && covers(variable.domain, solution.sets.at(index));
    case Variable::Type::Float:
      return solution.floats.contains(index) && variable.float_min <= solution.floats.at(index) &&
             solution.floats.at(index) <= variable.float_max;
    default:
      if (index >= std::ssize(solution.integers)) return false;
      if (const Integer value = solution.integers[index]; variable.unbounded)
        return -kValueLimit <= value && value <= kValueLimit;
      return contains(variable.domain, solution.integers[index]);
  }
}

}  // namespace

Numbers Evaluation::numbers(int i) const {
  Numbers values;
  values.reserve(size(i));
  for (const Value item : items(i)) values.push_back(number(item));
  return values;
}

Numbers Evaluation::sorted_numbers(int i) const {
  Numbers values = numbers(i);
  std::sort(values.begin(), values.end());
  return values;
}

Integer Evaluation::occurrences(int i, Integer value) const {
  const auto array = items(i);
  return std::count_if(array.begin(), array.end(), [&](Value item) { return number(item) == value; });
}

Integer Evaluation::solve_for(int variable, const WrittenSum& sum) const {
  Wide rest = 0;
  Integer own_coefficient = 1;
  for (const auto& [coefficient, value] : sum) {
    if (value.is_variable() && value.number == variable) {
      own_coefficient = coefficient;
    } else {
      rest += Wide{coefficient} * number(value);
    }
  }
  return static_cast<Integer>(-rest / own_coefficient);
}

bool Evaluation::holds() const {
  const Predicate& row = predicate();
  if (row.mode == Mode::Always) return row.meaning(*this);
  if (number(all().back()) != 0) return row.meaning(*this);
  return row.mode == Mode::Implied || !row.meaning(*this);
}

std::optional<std::string> find_violation(const Model& model, const Solution& solution) {
  if (model.empty_domain) return "the domain of " + *model.empty_domain;
  for (int index = 0; index < std::ssize(model.variables); ++index) {
    const Variable& variable = model.variables[index];
    if (!is_in_domain(variable, index, solution)) return "the domain of " + variable.name;
  }
  for (const Constraint& constraint : model.constraints) {
    if (!Evaluation(model, constraint, solution).holds()) return describe(model, constraint);
  }
  return std::nullopt;
}

}  // namespace utvpi::detail::flatzinc
