// What part each decision plays in the search, and which way the objective would have it.
#pragma once

#include "solver/local_search/expressions/inversion.hpp"
#include "solver/local_search/lowering/formulation.hpp"

namespace utvpi::detail::solver::local {

/// By cell, the roles of the decisions that it depends on.
std::vector<std::uint8_t> find_roles(const Formulation& formulation);
/// Adds those of the cells that are new since.
void extend_roles(const Graph& graph, std::vector<std::uint8_t>& roles);

/// The directions in which a cell can raise a cost. A set of them is a mask.
enum Polarity : std::uint8_t { kRising = 1, kFalling = 2, kEitherWay = 3 };

/// By cell, for the sum of the terms.
std::vector<std::uint8_t> find_polarities(const Graph& graph, const Affines& terms);

/// Calls `visit` with each decision that the cell depends on, until it has seen `most` cells. It does not
/// look into long arrays.
template <class Visit>
void for_each_decision(const Graph& graph, Cell cell, std::size_t most, Visit visit) {
  constexpr std::size_t kShortArray = 2;
  std::vector<Cell> found{cell};
  for (std::size_t place = 0; place < found.size() && place < most; ++place) {
    const Cell next = found[place];
    interruption_point(2);
    if (graph[next].op == Op::Decision) visit(next);
    const auto add = [&](std::span<const Affine> operands) {
      for (const Affine operand : operands.first(std::min(operands.size(), most))) {
        if (!operand.is_constant()) found.push_back(operand.cell);
      }
    };
    add(graph.operands(next));
    if (graph[next].op == Op::Element && graph.arrays[graph[next].parameter].entries.size() <= kShortArray)
      add(graph.arrays[graph[next].parameter].entries);
  }
}

}  // namespace utvpi::detail::solver::local
