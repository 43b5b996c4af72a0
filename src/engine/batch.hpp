// The paper's LaMu: a whole graph is checked at once, first over Q, by `settle`, and then over Z.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/components.hpp"
#include "engine/settling.hpp"

namespace utvpi::detail {

/// Twice the node's value in the rational solution that a potential stands for.
template <class Label>
Label doubled_value(const std::vector<Label>& potential, Node node) {
  return potential[node] - potential[opposite(node)];
}

/// The components of the tight arcs between nodes whose value is not an integer. A cycle of weight zero is
/// tight under every potential and keeps the parity, so none that matters is lost.
template <class AnyGraph, class Label>
std::vector<std::uint32_t> fractional_components(const AnyGraph& graph, const std::vector<Label>& potential) {
  return strong_components(graph, [&](Node from, const auto& arc) {
    const Label value = doubled_value(potential, from);
    return value % 2 != 0 && value + 2 * Label{arc.weight} == doubled_value(potential, arc.to);
  });
}

/// A node that a cycle of weight zero pins to an odd multiple of one half. There is one exactly when the
/// constraints have no integer solution. `potential` must be valid.
template <class AnyGraph, class Label>
std::optional<Node> find_parity_conflict(const AnyGraph& graph, const std::vector<Label>& potential) {
  const std::vector<std::uint32_t> component = fractional_components(graph, potential);
  for (Node node = 0; node < graph.node_count(); node += 2) {
    if (component[node] == component[opposite(node)]) return node;
  }
  return std::nullopt;
}

/// An integer for each variable, when there is no parity conflict. Rounding a node down forces the heads
/// of its tight arcs down too, which is 2-SAT: of u and -u, the one nearer the sinks goes down.
template <class AnyGraph, class Label>
std::vector<Weight> integer_solution(const AnyGraph& graph, const std::vector<Label>& potential) {
  const std::vector<std::uint32_t> component = fractional_components(graph, potential);
  std::vector<Weight> values(graph.node_count() / 2);
  for (Node node = 0; node < graph.node_count(); node += 2) {
    const bool down = component[node] < component[opposite(node)];
    values[variable_of(node)] = static_cast<Weight>((doubled_value(potential, node) + (down ? 0 : 1)) >> 1);
  }
  return values;
}

}  // namespace utvpi::detail
