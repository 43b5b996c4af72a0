// One of ScSt's two Dijkstra runs, confined to the nodes for which a new arc is news.
#pragma once

#include <span>
#include <vector>

#include "engine/heap.hpp"
#include "engine/system.hpp"

namespace utvpi::detail::engine {

/// Paths that begin with an arc that is not yet in the graph and go on with arcs that are.
class Shortcuts {
 public:
  /// Leaves out a node v, and all behind it, where 2 * length >= doubled_bound[v] + margin. With `race`, it
  /// also does so where an old path from the tail is as short, as Cotton and Maler do.
  void run(const System& system, const Weight* doubled_bound, Node tail, Node head, Weight weight,
           Weight margin, bool race) {
    reset(system.node_count());
    const Weight* potential = system.potential().data();
    std::size_t open = 0;  // nodes in the queue whose best path takes the new arc
    const auto reach = [&](Node node, Weight length, Weight is_new) {
      const Weight key = 2 * (length - potential[node]) + is_new;
      if (key >= key_[node] || 2 * length >= plus_or_infinite(doubled_bound[node], margin)) return;
      if (key_[node] == kInfinite) {
        touched_.push_back(node);
      } else {
        open -= key_[node] & 1;
      }
      open += is_new;
      key_[node] = key;
      queue_.lower_to(node, key);
    };
    reach(head, weight, 1);
    if (race) reach(tail, 0, 0);
    while (open > 0) {
      const auto [key, node] = queue_.pop();
      const Weight is_new = key & 1;
      const Weight length = floor_half(key) + potential[node];
      if (is_new != 0) {
        --open;
        length_[node] = length;
        nodes_.push_back(node);
      }
      for (const TaggedArc& arc : system.graph().out(node)) reach(arc.to, length + arc.weight, is_new);
    }
    queue_.clear();
  }

  [[nodiscard]] std::span<const Node> nodes() const { return nodes_; }
  /// From the tail, the new arc included; kInfinite for a node that was left out.
  [[nodiscard]] Weight length(Node node) const { return length_[node]; }

  /// Leaves out every node.
  void reset(std::size_t node_count) {
    for (const Node node : touched_) key_[node] = length_[node] = kInfinite;
    touched_.clear();
    nodes_.clear();
    if (key_.size() < node_count) {
      key_.resize(node_count, kInfinite);
      length_.resize(node_count, kInfinite);
      queue_.grow_to(node_count);
    }
  }

 private:
  std::vector<Weight> key_;  // twice the reduced distance, plus 1 by the new arc, so that old paths win ties
  std::vector<Weight> length_;
  std::vector<Node> touched_;
  std::vector<Node> nodes_;
  Heap<Weight> queue_;
};

}  // namespace utvpi::detail::engine
