// The paper's IncConDiff.
#pragma once

#include <array>

#include "engine/heap.hpp"
#include "engine/node.hpp"

namespace utvpi::detail {

/// Restores pi[v] <= pi[u] + d on every arc, after some nodes were lowered.
///
/// `gamma` holds those nodes, keyed by minus the amount. The old values were a potential, so taking the
/// largest drop first settles each node once. Finite bounds at their fixpoint are a potential too, so
/// GuardedGraph passes rho for pi.
///
/// `lower(from, arc, value)` stores pi[arc.to] = value, or returns false to stop. To find a negative cycle
/// through a new arc, it stops on reaching that arc's tail.
template <class AnyGraph, class Label, class Lower>
bool inc_con_diff(const AnyGraph& graph, const Label* pi, Heap<Weight>& gamma, Lower&& lower) {
  // A node that drops as far as the last one from the heap is next in turn, and need not pass through it.
  std::array<Node, 32> ties;
  std::size_t tied = 0;
  Weight drop = 0;
  while (tied > 0 || !gamma.empty()) {
    if (tied == 0) {
      const auto [key, node] = gamma.pop();
      drop = -key;
      ties[tied++] = node;
    }
    const Node from = ties[--tied];
    const Weight base = pi[from];
    for (const auto& arc : graph.out(from)) {
      const Weight value = base + arc.weight;
      const Weight before = pi[arc.to];
      if (value >= before) continue;
      if (!lower(from, arc, value)) {
        gamma.clear();
        return false;
      }
      if (before - value == drop && tied < ties.size()) {
        ties[tied++] = arc.to;
      } else {
        gamma.lower_by(arc.to, before - value);
      }
    }
  }
  return true;
}

}  // namespace utvpi::detail
