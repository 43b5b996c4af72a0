// Access to the private fields of the caller's variables, sums and solutions.
#pragma once

#include <string>
#include <utvpi/solver.hpp>

#include "solver/model/view.hpp"

namespace utvpi::detail::library {

namespace api = utvpi::solver;

/// By variable. Variable 0 is the constant 0, as in a problem.
using Values = solver::Assignment;

struct Handles {
  static api::Int integer(std::uint64_t owner, std::uint32_t index) {
    api::Int handle;
    handle.owner_ = owner;
    handle.index_ = index;
    return handle;
  }
  static api::Bool boolean(api::Int variable) {
    api::Bool handle;
    handle.variable_ = variable;
    return handle;
  }
  static api::Solution solution(std::uint64_t owner, Values values, Weight objective) {
    api::Solution made;
    made.owner_ = owner;
    made.values_ = std::move(values);
    made.objective_ = objective;
    return made;
  }

  static SolverState& state(api::Solver& solver) { return *solver.state_; }
  static std::uint64_t owner(api::Int value) { return value.owner_; }
  static std::uint32_t index(api::Int value) { return value.index_; }
  static api::Int variable(api::Bool value) { return value.variable_; }
  static const auto& terms(const api::Expression& sum) { return sum.terms_; }
  static Weight constant(const api::Expression& sum) { return sum.constant_; }

  static solver::View view(api::Int value) { return {plus(value.index_), value.constant_}; }
  static solver::Literal literal(api::Bool value) {
    const solver::Literal truth = solver::at_least(plus(value.variable_.index_), 1);
    return value.negated_ ? !truth : truth;
  }
  static bool is_negated(api::Bool value) { return value.negated_; }
};

inline Wide value_in(const Values& values, const api::Expression& sum) {
  Wide total = Handles::constant(sum);
  for (const auto& [coefficient, variable] : Handles::terms(sum))
    total += Wide{coefficient} * value_of(values, Handles::view(variable));
  return total;
}

inline void require(bool condition, const char* rule) {
  if (!condition) throw UsageError(std::string("utvpi: ") + rule);
}

}  // namespace utvpi::detail::library
