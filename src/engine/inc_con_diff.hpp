// The paper's IncConDiff.
#pragma once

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
  while (!gamma.empty()) {
    const Node from = gamma.pop().item;
    const Weight base = pi[from];
    for (const auto& arc : graph.out(from)) {
      const Weight value = base + arc.weight;
      const Weight before = pi[arc.to];
      if (value >= before) continue;
      if (!lower(from, arc, value)) {
        gamma.clear();
        return false;
      }
      gamma.lower_by(arc.to, before - value);
    }
  }
  return true;
}

}  // namespace utvpi::detail
