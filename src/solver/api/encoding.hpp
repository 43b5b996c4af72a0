// A model as a problem. Its variables keep their numbers.
#pragma once

#include "solver/api/model.hpp"
#include "solver/cdcl/problem.hpp"
#include "solver/support/garbage.hpp"
#include "solver/support/parameters.hpp"

namespace utvpi::detail::library {

/// For each id, a literal under which its constraints and assumptions hold. Each is kTrue, kFalse or a
/// Boolean that it has added to the problem.
using Guards = std::function<solver::Literal(api::Id, solver::Problem&)>;

solver::Disposable<solver::Problem> encode(const Model& model, const Assumptions& assumptions,
                                           const solver::Parameters& parameters, const Guards& guards = {});

/// The values of the model's variables in a solution of the presolved problem.
Values decode(const Model& model, const solver::Problem& problem, const solver::Assignment& solution);

}  // namespace utvpi::detail::library
