// The arguments of one constraint, as every column of a row takes them.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <span>
#include <string>

#include "flatzinc/input_error.hpp"
#include "flatzinc/model.hpp"
#include "flatzinc/predicates/predicate.hpp"
#include "flatzinc/ranges.hpp"

namespace utvpi::detail::flatzinc {

/// The magnitude of an integer, or the largest of a set's finite ends; 0 for anything else.
inline Integer magnitude_of_literal(const Model& model, Value value) {
  if (value.kind == Value::Kind::Int) return std::abs(model.integer(value));
  if (value.kind != Value::Kind::Set) return 0;
  Integer largest = 0;
  for (const Range range : model.sets[value.number]) largest = std::max(largest, finite_magnitude(range));
  return largest;
}

/// Gives the arguments by position. The reader has checked their types.
class Arguments {
 public:
  Arguments(const Model& model, const Constraint& constraint)
      : model(model), constraint(constraint), values_(model.items(constraint.arguments)) {}

  [[nodiscard]] const Predicate& predicate() const { return model.predicate(constraint); }

  [[nodiscard]] std::span<const Value> all() const { return values_; }
  [[nodiscard]] Value operator[](int i) const { return values_[i]; }
  [[nodiscard]] std::span<const Value> items(int i) const { return model.items(values_[i]); }
  [[nodiscard]] int size(int i) const { return static_cast<int>(items(i).size()); }

  [[nodiscard]] Integer constant(int i) const { return model.integer(values_[i]); }
  [[nodiscard]] Integer constant(int i, std::size_t item) const { return model.integer(items(i)[item]); }
  [[nodiscard]] const Ranges& constant_set(int i) const { return model.sets[values_[i].number]; }

  /// Whether a constant, or each one of an array, lies in min..max.
  [[nodiscard]] bool constants_within(int i, Integer min, Integer max) const {
    for (const Value value : values_[i].kind == Value::Kind::Array ? items(i) : values_.subspan(i, 1)) {
      if (model.integer(value) < min || model.integer(value) > max) return false;
    }
    return true;
  }

  /// The Boolean that reifies the constraint, or the literal `true` if it is not reified.
  [[nodiscard]] Value control_boolean() const {
    return predicate().mode == Mode::Always ? Value{Value::Kind::Bool, 1} : values_.back();
  }

  /// Whether `test` holds for any scalar argument or array element.
  template <class Test>
  [[nodiscard]] bool any(Test test) const {
    return std::any_of(values_.begin(), values_.end(), [&](Value value) {
      if (value.kind != Value::Kind::Array) return test(value);
      return std::any_of(model.items(value).begin(), model.items(value).end(), test);
    });
  }
  template <class Visit>
  void for_each(Visit visit) const {
    static_cast<void>(any([&](Value value) {
      visit(value);
      return false;
    }));
  }

  [[nodiscard]] bool has_wide_constant() const {
    return model.has_wide_numbers &&
           any([this](Value value) { return !fits_gecode(magnitude_of_literal(model, value)); });
  }

  /// An error that names the constraint in the user's words.
  [[nodiscard]] InputError refusal(const std::string& cause) const {
    return InputError(std::string(predicate().called) + ": " + cause, constraint.line);
  }

  const Model& model;
  const Constraint& constraint;

 private:
  std::span<const Value> values_;
};

/// Such as "disjunctive on line 7".
inline std::string describe(const Model& model, const Constraint& constraint) {
  return std::string(model.predicate(constraint).called) + " on line " + std::to_string(constraint.line);
}

}  // namespace utvpi::detail::flatzinc
