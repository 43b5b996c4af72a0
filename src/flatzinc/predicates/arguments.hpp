// The arguments of one constraint, as every column of a row takes them.
#pragma once

#include <span>
#include <string>

#include "flatzinc/model.hpp"
#include "flatzinc/predicates/predicate.hpp"

namespace utvpi::detail::flatzinc {

/// They are taken by position. The reader has checked their types.
class Arguments {
 public:
  Arguments(const Model& model, const Constraint& constraint)
      : model(model), constraint(constraint), values_(model.items(constraint.arguments)) {}

  [[nodiscard]] const Predicate& predicate() const { return model.row(constraint); }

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

  const Model& model;
  const Constraint& constraint;

 private:
  std::span<const Value> values_;
};

/// Such as "disjunctive on line 7".
inline std::string describe(const Model& model, const Constraint& constraint) {
  return std::string(model.row(constraint).called) + " on line " + std::to_string(constraint.line);
}

}  // namespace utvpi::detail::flatzinc
