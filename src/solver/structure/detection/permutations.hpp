// Integers that share out their values, one each.
#pragma once

#include <map>

#include "solver/constraints/circuit.hpp"
#include "solver/structure/detection/draft.hpp"

namespace utvpi::detail::solver {

using VariableValue = std::pair<std::uint32_t, Weight>;

struct Permutation {
  std::vector<std::uint32_t> variables;                 // in rising order
  std::vector<std::uint32_t> inverse = {};              // if there are variables that say where each value is
  std::map<VariableValue, VariableValue> mirrors = {};  // from each of the two to the other
};
/// The same as Booleans: a row for each integer, with its values in rising order.
using Matrix = std::vector<std::vector<ValueLiteral>>;

// These cover the rows and clauses that say so.
std::vector<Permutation> find_permutations(Draft& draft);
std::vector<Matrix> find_matrices(Draft& draft);

/// The circuit whose successors those are, or null.
const Tour* find_tour(const Problem& problem, const std::vector<std::uint32_t>& variables);

}  // namespace utvpi::detail::solver
