// The paper's IncConDiff.
#pragma once

#include "engine/heap.hpp"
#include "engine/node.hpp"

namespace utvpi::detail {

/// Restores label[v] <= label[u] + d on every arc, after the labels of some nodes were lowered.
///
/// `lowered` holds those nodes, keyed by minus the amount. The old labels were a potential, so taking
/// the largest drop first settles each node once. That holds for pi, and also for finite upper bounds
/// at their fixpoint: a solver whose variables are all bounded needs no separate pi.
///
/// `lower(from, arc, value)` stores label[arc.to] = value, or returns false to stop. To find a negative
/// cycle through a new arc, it stops on reaching that arc's tail.
template <class AnyGraph, class Label, class Lower>
bool relax(const AnyGraph& graph, const Label* label, Heap<Weight>& lowered, Lower&& lower) {
  while (!lowered.empty()) {
    const Node from = lowered.pop().item;
    const Weight base = label[from];
    const bool going = graph.each_arc(from, [&](const auto& arc) {
      const Weight value = base + arc.weight;
      const Weight drop = label[arc.to] - value;
      if (drop <= 0) return true;
      if (!lower(from, arc, value)) return false;
      lowered.lower_by(arc.to, drop);
      return true;
    });
    if (!going) {
      lowered.clear();
      return false;
    }
  }
  return true;
}

}  // namespace utvpi::detail
