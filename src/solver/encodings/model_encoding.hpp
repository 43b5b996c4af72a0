// From a model to a problem, in which the model's variables keep their numbers.
#pragma once

#include "solver/cdcl/problem.hpp"
#include "solver/model/model.hpp"
#include "solver/support/parameters.hpp"

namespace utvpi::detail::solver {

struct ConstraintTooLarge : TooLarge {
  ConstraintTooLarge(const TooLarge& cause, std::uint32_t constraint)
      : TooLarge(cause), constraint(constraint) {}

  std::uint32_t constraint;
};

/// By constraint, a literal without which it need not hold.
using GuardOf = std::function<Literal(std::uint32_t)>;

/// The first step, on a new problem.
void encode_variables(const Model& model, Problem& problem);
/// The second, which also passes on the objective and the annotations. Throws ConstraintTooLarge.
void encode_constraints(const Model& model, Problem& problem, const Parameters& parameters,
                        const GuardOf& guard_of = {});

}  // namespace utvpi::detail::solver
