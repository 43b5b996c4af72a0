// Shortest paths in a whole graph, or its negative cycle.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "engine/components.hpp"
#include "engine/interruption.hpp"
#include "engine/node.hpp"

namespace utvpi::detail {

/// Bellman-Ford with Tarjan's subtree disassembly. Every label is that of a simple path, and a negative
/// cycle is seen the moment it closes, so the size of the weights does not matter.
///
/// Nodes are scanned in sweeps. When a few passes over the graph leave them stalled, their order is made
/// topological as far as it can be, as Goldberg and Radzik do, which finishes an acyclic graph in one more.
template <class AnyGraph, class Label>
class Settler {
 public:
  Settler(const AnyGraph& graph, std::vector<Label>& label)
      : graph_(graph),
        label_(label),
        root_(static_cast<Node>(graph.node_count())),
        tree_(graph.node_count() + 1),
        order_(graph.node_count()),
        waiting_((graph.node_count() + kWordBits - 1) / kWordBits) {
    std::iota(order_.begin(), order_.end(), Node{0});
    for (Node node = 0; node < root_; ++node) {
      tree_[node] = {node == 0 ? root_ : node - 1, node + 1, 1, node};
      set_waiting(node);
      pass_cost_ += 1 + graph.out(node).size();
    }
    tree_[root_] = {root_ == 0 ? root_ : root_ - 1, 0, 0, 0};
  }

  bool run() {
    bool by_precedences = false;
    std::size_t passes = kPassesInFirstOrder;
    std::size_t waited_before = 0;
    while (waiting_count_ > 0) {
      const bool converging = 10 * waiting_count_ <= 9 * waited_before;
      if (work_ > passes * pass_cost_ && !converging) {
        by_precedences = !by_precedences;
        reorder(by_precedences);
        passes = by_precedences ? kPassesByPrecedences : kPassesByAllArcs;
        work_ = 0;
      }
      waited_before = waiting_count_;
      if (!sweep()) return false;
    }
    return true;
  }

  /// After `run` has failed: the cycle's nodes, each with an arc to the next.
  [[nodiscard]] std::vector<Node> cycle() const {
    std::vector<Node> nodes{closing_tail_};
    for (Node node = closing_tail_; node != closing_head_;) {
      node = tree_[node].previous;
      if (tree_[node].depth < tree_[nodes.back()].depth) nodes.push_back(node);
    }
    std::reverse(nodes.begin(), nodes.end());
    return nodes;
  }

 private:
  static constexpr std::size_t kWordBits = 64;
  static constexpr std::size_t kPassesInFirstOrder = 3;
  static constexpr std::size_t kPassesByPrecedences = 2;  // it works at once, or repeats whole sweeps
  static constexpr std::size_t kPassesByAllArcs = 24;
  static constexpr std::size_t kArcsPerRelink = 4;  // what moving a node in the tree costs, in arcs read
  static constexpr std::uint32_t kDetached = kNoNode;

  /// The tree of shortest paths is a circular list in preorder.
  struct Place {
    Node previous;
    Node next;
    std::uint32_t depth;
    std::uint32_t rank;  // index into `order_`
  };

  [[nodiscard]] std::uint64_t bit(Node node) const {
    return std::uint64_t{1} << tree_[node].rank % kWordBits;
  }
  std::uint64_t& word(Node node) { return waiting_[tree_[node].rank / kWordBits]; }
  bool is_waiting(Node node) { return (word(node) & bit(node)) != 0; }

  void set_waiting(Node node) {
    waiting_count_ += is_waiting(node) ? 0 : 1;
    word(node) |= bit(node);
  }

  void clear_waiting(Node node) {
    waiting_count_ -= is_waiting(node) ? 1 : 0;
    word(node) &= ~bit(node);
  }

  bool sweep() {
    work_ += waiting_.size();
    for (std::size_t index = 0; index < waiting_.size(); ++index) {
      interruption_point(1 + std::popcount(waiting_[index]));
      for (std::uint64_t ahead = ~std::uint64_t{0}; (waiting_[index] & ahead) != 0;) {
        const int place = std::countr_zero(waiting_[index] & ahead);
        ahead = ~std::uint64_t{1} << place;
        const std::uint64_t later = waiting_[index] & ahead;
        if (later != 0) prefetch(order_[index * kWordBits + std::countr_zero(later)]);
        if (!scan(order_[index * kWordBits + place])) return false;
      }
    }
    return true;
  }

  /// On a large graph a sweep mostly waits for memory. Inlined by force, since GCC may drop a call that only
  /// prefetches.
  [[gnu::always_inline]] void prefetch(Node node) const {
    constexpr std::size_t kCacheLine = 64;
    const auto bytes = std::as_bytes(graph_.out(node));
    for (std::size_t offset = 0; offset < bytes.size(); offset += kCacheLine)
      __builtin_prefetch(&bytes[offset]);
    __builtin_prefetch(&tree_[node]);
  }

  bool scan(Node from) {
    clear_waiting(from);
    const auto arcs = graph_.out(from);
    const Label base = label_[from];
    work_ += 1 + arcs.size();
    for (const auto& arc : arcs) {
      const Node to = arc.to;
      if (base + arc.weight >= label_[to]) continue;
      if (tree_[to].depth != kDetached) {
        if (descends(from, to)) {
          closing_tail_ = from;
          closing_head_ = to;
          return false;
        }
        detach(to);
      }
      label_[to] = base + arc.weight;
      attach(to, from);
      work_ += kArcsPerRelink;
      set_waiting(to);
    }
    return true;
  }

  [[nodiscard]] bool descends(Node node, Node top) const {
    const std::uint32_t depth = tree_[top].depth;
    if (tree_[node].depth <= depth) return node == top;
    for (Node below = tree_[top].next; tree_[below].depth > depth; below = tree_[below].next) {
      if (below == node) return true;
    }
    return false;
  }

  /// The labels below `top` are about to fall again, so scanning those nodes now would be wasted.
  void detach(Node top) {
    Node below = tree_[top].next;
    for (; tree_[below].depth > tree_[top].depth; below = tree_[below].next) {
      tree_[below].depth = kDetached;
      clear_waiting(below);
    }
    link(tree_[top].previous, below);
  }

  void attach(Node node, Node parent) {
    tree_[node].depth = tree_[parent].depth + 1;
    link(node, tree_[parent].next);
    link(parent, node);
  }

  void link(Node first, Node second) {
    tree_[first].next = second;
    tree_[second].previous = first;
  }

  /// Reverse postorder. Leaving out arcs of positive weight finds the acyclic core of precedences
  /// under their deadlines; taking all arcs is right for an acyclic graph with any weights.
  void reorder(bool by_precedences) {
    std::vector<Node> roots;
    for (const Node node : order_) {
      if (is_waiting(node)) roots.push_back(node);
    }
    for (const Node node : roots) clear_waiting(node);
    const auto keep = [&](Node /*from*/, const auto& arc) { return !by_precedences || arc.weight <= 0; };
    std::uint32_t rank = root_;
    DepthFirst search(root_);
    const auto visit = [&](Node root) {
      const auto ignore = [](auto... /*nodes*/) {};
      search.run(graph_, root, keep, ignore, ignore, [&](Node node) {
        tree_[node].rank = --rank;
        order_[rank] = node;
      });
    };
    for (const Node node : roots) visit(node);
    for (Node node = 0; node < root_; ++node) visit(node);
    for (const Node node : roots) set_waiting(node);
  }

  const AnyGraph& graph_;
  std::vector<Label>& label_;
  Node root_;  // stands above every node that still has its first label
  std::vector<Place> tree_;
  std::vector<Node> order_;
  std::vector<std::uint64_t> waiting_;  // a bit for each rank
  std::size_t waiting_count_ = 0;
  std::size_t pass_cost_ = 0;
  std::size_t work_ = 0;
  Node closing_tail_ = kNoNode;
  Node closing_head_ = kNoNode;
};

/// Lowers the finite labels to the greatest fixpoint of label[v] <= label[u] + d. Returns false on a
/// negative cycle, and then leaves them partly lowered.
template <class AnyGraph, class Label>
bool settle(const AnyGraph& graph, std::vector<Label>& label) {
  return Settler<AnyGraph, Label>(graph, label).run();
}

/// The same, and on failure gives the nodes of a negative cycle in order.
template <class AnyGraph, class Label>
bool settle(const AnyGraph& graph, std::vector<Label>& label, std::vector<Node>& cycle) {
  Settler<AnyGraph, Label> settler(graph, label);
  if (settler.run()) return true;
  cycle = settler.cycle();
  return false;
}

}  // namespace utvpi::detail
