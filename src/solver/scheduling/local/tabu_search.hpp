// Tabu search for the makespan of a shop. It moves the operations of a critical path within their blocks, and
// to other machines.
#pragma once

#include <memory>

#include "solver/scheduling/local/improver.hpp"

namespace utvpi::detail::solver {

/// Null unless the plan is much like a shop. The plan must outlive it.
std::unique_ptr<Improver> make_tabu_search(const Plan& plan, std::uint64_t seed);

}  // namespace utvpi::detail::solver
