// Strongly connected components, without recursion.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "engine/node.hpp"

namespace utvpi::detail {

/// Depth-first search on the arcs that `keep(from, arc)` accepts.
class DepthFirst {
 public:
  explicit DepthFirst(std::size_t nodes) : seen_(nodes) {}

  /// Calls `enter(node)` and `leave(node)` around each new node, and `crossed(from, to)` for each kept arc
  /// once its head has been left or is still open.
  template <class AnyGraph, class Keep, class Enter, class Crossed, class Leave>
  void run(const AnyGraph& graph, Node root, Keep&& keep, Enter&& enter, Crossed&& crossed, Leave&& leave) {
    const auto open = [&](Node node) {
      seen_[node] = true;
      enter(node);
      path_.push_back({node, 0});
    };
    if (!seen_[root]) open(root);
    while (!path_.empty()) {
      const Node from = path_.back().node;
      const auto arcs = graph.out(from);
      std::uint32_t next = path_.back().next_arc;
      for (; next < arcs.size(); ++next) {
        if (!keep(from, arcs[next])) continue;
        if (!seen_[arcs[next].to]) break;
        crossed(from, arcs[next].to);
      }
      if (next < arcs.size()) {
        path_.back().next_arc = next;
        open(arcs[next].to);
      } else {
        path_.pop_back();
        leave(from);
      }
    }
  }

 private:
  struct Frame {
    Node node;
    std::uint32_t next_arc;
  };

  std::vector<bool> seen_;
  std::vector<Frame> path_;
};

/// Tarjan's algorithm on the arcs that `keep(from, arc)` accepts. Such an arc never leads to a component
/// with a higher number.
template <class AnyGraph, class Keep>
std::vector<std::uint32_t> strong_components(const AnyGraph& graph, Keep&& keep) {
  const std::size_t nodes = graph.node_count();
  std::vector<std::uint32_t> component(nodes, kNoNode);
  std::vector<std::uint32_t> low(nodes);  // the lowest place in `open` that the node is known to reach
  std::vector<Node> open;
  std::uint32_t count = 0;
  const auto enter = [&](Node node) {
    low[node] = static_cast<std::uint32_t>(open.size());
    open.push_back(node);
  };
  const auto crossed = [&](Node from, Node to) {
    if (component[to] == kNoNode) low[from] = std::min(low[from], low[to]);
  };
  const auto leave = [&](Node node) {
    if (open[low[node]] != node) return;
    for (; open.size() > low[node]; open.pop_back()) component[open.back()] = count;
    ++count;
  };
  DepthFirst search(nodes);
  for (Node root = 0; root < nodes; ++root) search.run(graph, root, keep, enter, crossed, leave);
  return component;
}

}  // namespace utvpi::detail
