// Turns a Model into the variables and propagators of a Gecode space.
#pragma once

#include <functional>
#include <gecode/flatzinc.hh>
#include <memory>
#include <vector>

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

/// The space and the model must outlive it. Any call may fail the space, and may be made on a failed one.
class SpaceBuilder {
 public:
  /// Creates the variables in a fresh space. Those marked in `omitted_variables`, which may be empty, get no
  /// Gecode variable and must not occur in a posted constraint.
  SpaceBuilder(Gecode::FlatZinc::FlatZincSpace& space, const Model& model,
               const std::vector<bool>& omitted_variables);
  ~SpaceBuilder();
  SpaceBuilder(const SpaceBuilder&) = delete;
  SpaceBuilder& operator=(const SpaceBuilder&) = delete;

  /// The Gecode variable for a variable or a literal. `int_var` also takes a Boolean, as 0 or 1.
  Gecode::IntVar int_var(Value value);
  Gecode::BoolVar bool_var(Value value);
  Gecode::SetVar set_var(Value value);
  Gecode::FloatVar float_var(Value value);

  Gecode::FlatZinc::FlatZincSpace& space();

  /// Posts all constraints but those marked in `skipped_constraints`, which may be empty. Throws InputError
  /// for one that Gecode refuses.
  void post(const std::vector<bool>& skipped_constraints,
            const std::function<void(const Constraint&)>& before_each = {});

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace utvpi::detail::flatzinc
