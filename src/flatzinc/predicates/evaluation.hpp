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

/// A sum of products of integers, which may pass 128 bits.
class ExactSum {
 public:
  void add(Integer coefficient, Integer value) {
    const Wide term = Wide{coefficient} * value;
    if (__builtin_add_overflow(low_, term, &low_)) wraps_ += term > 0 ? 1 : -1;
  }
  /// -1, 0 or 1.
  [[nodiscard]] int sign() const {
    const Wide leading = wraps_ != 0 ? wraps_ : low_;
    return leading < 0 ? -1 : leading > 0 ? 1 : 0;
  }

 private:
  Wide low_ = 0;
  Integer wraps_ = 0;  // multiples of 2^128
};

/// The first domain or constraint that `solution` breaks, in the user's words.
std::optional<std::string> find_violation(const Model& model, const Solution& solution);

}  // namespace utvpi::detail::flatzinc
