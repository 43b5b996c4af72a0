// The model's variables as the learning search sees them.
#pragma once

#include <vector>

#include "flatzinc/model.hpp"
#include "solver/core/problem.hpp"
#include "solver/core/view.hpp"

namespace utvpi::detail::flatzinc {

using solver::View;

/// Gives each variable, all integer or Boolean, a view with its domain. Those that x = ±y + c ties together,
/// as `bool2int` and `bool_not` do too, share one variable of the problem.
std::vector<View> make_views(const Model& model, solver::Problem& problem);

}  // namespace utvpi::detail::flatzinc
