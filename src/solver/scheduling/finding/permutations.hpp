// Integers that share out their values, one each.
#pragma once

#include "solver/constraints/circuit.hpp"
#include "solver/scheduling/finding/draft.hpp"

namespace utvpi::detail::solver {

using Permutation = std::vector<std::uint32_t>;  // of variables, in rising order

/// Covers the rows and clauses that say so.
std::vector<Permutation> find_permutations(Draft& draft);
/// The circuit whose successors those are, or null.
const Tour* find_tour(const Problem& problem, const Permutation& permutation);

}  // namespace utvpi::detail::solver
