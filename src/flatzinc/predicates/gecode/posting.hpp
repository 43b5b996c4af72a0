// The parameter of a poster: one constraint, with its arguments as Gecode takes them.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>

#include "flatzinc/predicates/arguments.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/gecode/variables.hpp"

namespace utvpi::detail::flatzinc {

/// No variable is wide. Neither is a constant, unless the row has `gecode_takes_wide`.
class Posting : public Arguments {
 public:
  Posting(Gecode::Space& space, const Model& model, GecodeVariables& variables, const Constraint& constraint)
      : Arguments(model, constraint), home(space), variables(variables) {}

  [[nodiscard]] int integer(int i) const { return (*this)[i].number; }
  [[nodiscard]] Gecode::IntSet int_set(int i) const { return variables.int_set((*this)[i]); }
  [[nodiscard]] Gecode::IntVar int_var(int i) const { return variables.int_var((*this)[i]); }
  [[nodiscard]] Gecode::BoolVar bool_var(int i) const { return variables.bool_var((*this)[i]); }
  [[nodiscard]] Gecode::SetVar set_var(int i) const { return variables.set_var((*this)[i]); }
  [[nodiscard]] Gecode::FloatVar float_var(int i) const { return variables.float_var((*this)[i]); }

  [[nodiscard]] Gecode::IntArgs integers(int i) const {
    return convert<Gecode::IntArgs>(i, [](const GecodeVariables&, Value value) { return value.number; });
  }
  [[nodiscard]] Gecode::IntVarArgs int_vars(int i) const {
    return convert<Gecode::IntVarArgs>(i, &GecodeVariables::int_var);
  }
  [[nodiscard]] Gecode::BoolVarArgs bool_vars(int i) const {
    return convert<Gecode::BoolVarArgs>(i, &GecodeVariables::bool_var);
  }
  [[nodiscard]] Gecode::SetVarArgs set_vars(int i) const {
    return convert<Gecode::SetVarArgs>(i, &GecodeVariables::set_var);
  }
  [[nodiscard]] Gecode::FloatVarArgs float_vars(int i) const {
    return convert<Gecode::FloatVarArgs>(i, &GecodeVariables::float_var);
  }

  /// The last argument as a control variable, if the predicate has one.
  [[nodiscard]] std::optional<Gecode::Reify> control() const;

  /// The strength of propagation that the annotations ask for.
  [[nodiscard]] Gecode::IntPropLevel level() const;
  /// The same, but bounds where domain propagation would have to list too many values of `x`.
  [[nodiscard]] Gecode::IntPropLevel level(const Gecode::IntVarArgs& x) const;

  Gecode::Space& home;
  GecodeVariables& variables;

 private:
  template <typename Array, typename Convert>
  [[nodiscard]] Array convert(int i, Convert element) const {
    Array array(size(i));
    int next = 0;
    for (const Value item : items(i)) array[next++] = std::invoke(element, variables, item);
    return array;
  }
};

}  // namespace utvpi::detail::flatzinc
