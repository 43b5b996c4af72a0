// The evaluator, which checks a solution against the meaning of each constraint.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "flatzinc/predicates/arguments.hpp"
#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

using Numbers = std::vector<Integer>;

/// The parameter of `Predicate::meaning`: the arguments' values in one solution. A Boolean is 0 or 1.
class Evaluation : public Arguments {
 public:
  Evaluation(const Model& model, const Constraint& constraint, const Solution& solution)
      : Arguments(model, constraint), solution_(solution) {}

  [[nodiscard]] Integer number(Value value) const {
    return value.is_variable() ? solution_.integers[value.number] : model.integer(value);
  }
  [[nodiscard]] const Ranges& set(Value value) const {
    return value.is_variable() ? solution_.sets.at(value.number) : model.sets[value.number];
  }
  [[nodiscard]] double real(Value value) const {
    return value.is_variable() ? solution_.floats.at(value.number) : model.floats[value.number];
  }

  [[nodiscard]] Integer number(int i) const { return number((*this)[i]); }
  [[nodiscard]] const Ranges& set(int i) const { return set((*this)[i]); }
  [[nodiscard]] double real(int i) const { return real((*this)[i]); }

  /// An element of an array, counted from 0.
  [[nodiscard]] Integer number(int i, std::size_t item) const { return number(items(i)[item]); }
  [[nodiscard]] const Ranges& set(int i, std::size_t item) const { return set(items(i)[item]); }
  [[nodiscard]] Numbers numbers(int i) const;
  [[nodiscard]] Numbers sorted_numbers(int i) const;
  [[nodiscard]] Integer occurrences(int i, Integer value) const;
  /// Whether array `i` has an element at a position that is counted from 0.
  [[nodiscard]] bool has_position(int i, Integer position) const {
    return 0 <= position && position < size(i);
  }

  /// The value of `variable` that makes `sum` 0. It must occur once, with a coefficient that divides the
  /// rest.
  [[nodiscard]] Integer solve_for(int variable, const WrittenSum& sum) const;

  /// Whether the control Boolean is false. If rounding leaves a float comparison in doubt, its meaning
  /// follows this.
  [[nodiscard]] bool is_denied() const { return number(control_boolean()) == 0; }

  /// Whether the constraint holds, including its reification.
  [[nodiscard]] bool holds() const;

 private:
  const Solution& solution_;
};

/// The first domain or constraint that `solution` breaks, in the user's words.
std::optional<std::string> find_violation(const Model& model, const Solution& solution);

}  // namespace utvpi::detail::flatzinc
