// The two local searches, each as a subsolver. They take their turns as one team.
#pragma once

#include "solver/portfolio/subsolver.hpp"

namespace utvpi::detail::solver {

/// For any model.
SubsolverMaker make_general_search;
/// The faster paths, for the schedule that the detector has found.
SubsolverMaker make_schedule_search;

}  // namespace utvpi::detail::solver
