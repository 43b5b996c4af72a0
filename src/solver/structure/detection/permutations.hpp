// Finds permutations: n integers that take n different values.
#pragma once

#include <map>

#include "solver/constraints/circuit.hpp"
#include "solver/structure/detection/draft.hpp"

namespace utvpi::detail::solver {

using VariableValue = std::pair<std::uint32_t, Weight>;

struct Permutation {
  std::vector<std::uint32_t> variables;                 // in rising order
  std::vector<std::uint32_t> inverse = {};              // if there are variables that say where each value is
  std::map<VariableValue, VariableValue> mirrors = {};  // x[i] = j to inverse[j] = i, and back
};
/// A permutation as Booleans: a row for each integer, with its values in rising order.
using Matrix = std::vector<std::vector<ValueLiteral>>;

// These mark as covered the rows and clauses that state what they find.
std::vector<Permutation> find_permutations(Draft& draft);
std::vector<Matrix> find_matrices(Draft& draft);

/// The circuit that has exactly these variables as its successors, or null.
const Tour* find_tour(const Problem& problem, const std::vector<std::uint32_t>& variables);

}  // namespace utvpi::detail::solver
