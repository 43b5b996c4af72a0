// Appends variables and constraints to a model.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "flatzinc/predicates/table.hpp"

namespace utvpi::detail::flatzinc {

inline constexpr Value kHolds{Value::Kind::Bool, 1};

using ValueList = std::vector<Value>;

class ModelWriter {
 public:
  explicit ModelWriter(Model& model) : model_(model) {}

  Value array(const ValueList& items) {
    return append_value(Value::Kind::Array, model_.arrays, store(items));
  }

  Value variable(Variable::Type type, Range range) {
    Variable variable;
    variable.type = type;
    variable.introduced = true;
    variable.domain = {range};
    return append_value(Value::Kind::Variable, model_.variables, std::move(variable));
  }
  Value boolean() { return variable(Variable::Type::Bool, {0, 1}); }

  void post(const Predicate& row, const ValueList& arguments) {
    model_.constraints.push_back({index_of(row), line, store(arguments), {}});
  }
  /// A guard that is no variable counts as true.
  void post(const std::string& name, ValueList arguments, Value guard = kHolds, Mode mode = Mode::Implied) {
    if (!guard.is_variable()) return post(*find_predicate(name), arguments);
    arguments.push_back(guard);
    post(*find_predicate(name + (mode == Mode::Implied ? "_imp" : "_reif")), arguments);
  }
  /// Compares the sum with 0.
  void linear(const WrittenSum& sum, Comparison comparison, Value guard = kHolds, Mode mode = Mode::Implied) {
    constexpr std::array kNames{"int_lin_eq", "int_lin_ne", "int_lin_le",
                                "int_lin_lt", "int_lin_ge", "int_lin_gt"};
    ValueList coefficients;
    ValueList values;
    for (const auto& [coefficient, value] : sum) {
      coefficients.push_back(model_.add_integer(coefficient));
      values.push_back(value);
    }
    post(kNames[static_cast<std::size_t>(comparison)],
         {array(coefficients), array(values), model_.add_integer(0)}, guard, mode);
  }

  /// Removes the constraints for which `test` holds, and the predicates that are then unused.
  template <class Test>
  void erase_if(Test test) {
    std::erase_if(model_.constraints, test);
    const std::vector<const Predicate*> rows = std::exchange(model_.predicates, {});
    for (Constraint& constraint : model_.constraints)
      constraint.predicate = index_of(*rows[constraint.predicate]);
  }

  /// The row's index in `Model::predicates`, to which it is added if it is new.
  std::uint32_t index_of(const Predicate& row) {
    auto& rows = model_.predicates;
    const auto index = static_cast<std::uint32_t>(std::find(rows.begin(), rows.end(), &row) - rows.begin());
    if (index == rows.size()) rows.push_back(&row);
    return index;
  }

  std::uint32_t line = 0;

 private:
  Slice store(const ValueList& items) {
    const Slice slice{static_cast<std::uint32_t>(model_.values.size()),
                      static_cast<std::uint32_t>(items.size())};
    model_.values.insert(model_.values.end(), items.begin(), items.end());
    return slice;
  }

  Model& model_;
};

}  // namespace utvpi::detail::flatzinc
