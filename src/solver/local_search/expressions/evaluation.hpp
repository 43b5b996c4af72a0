// The value of each function, computed from its operands alone.
#pragma once

#include "solver/local_search/expressions/graph.hpp"

namespace utvpi::detail::solver::local {

using CellValues = std::vector<Weight>;

inline Weight value_in(const CellValues& values, Affine operand) { return operand.at(values[operand.cell]); }

/// The entry that an index selects.
template <class Entry>
const Entry& entry_at(const std::vector<Entry>& entries, Weight index) {
  return entries[static_cast<std::size_t>(std::clamp<Weight>(index, 0, std::ssize(entries) - 1))];
}

/// Of any function but a decision, a tally or a bin.
Weight evaluate(const Graph& graph, Cell cell, const CellValues& values);

/// Computes all functions from the decisions.
void evaluate_afresh(const Graph& graph, CellValues& values);

}  // namespace utvpi::detail::solver::local
