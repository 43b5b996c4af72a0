// Which variables can need integer tightening.
#pragma once

#include <cstddef>
#include <numeric>
#include <vector>

#include "engine/node.hpp"

namespace utvpi::detail {

/// The weakly connected components of the doubled graph. Tightening needs a path from u to -u, so a
/// component that keeps the two apart is pure differences once some signs are flipped.
class SignClasses {
 public:
  explicit SignClasses(std::size_t nodes = 0) { grow_to(nodes); }

  void grow_to(std::size_t nodes) {
    const std::size_t known = parent_.size();
    parent_.resize(nodes);
    std::iota(parent_.data() + known, parent_.data() + nodes, static_cast<Node>(known));
  }

  /// Takes note of a constraint p + q <= d.
  void join(Node p, Node q) {
    unite(opposite(q), p);
    unite(opposite(p), q);
  }

  /// The least node of the component.
  Node find(Node node) {
    while (parent_[node] != node) node = parent_[node] = parent_[parent_[node]];
    return node;
  }

  bool mixed(Node node) { return find(node) == find(opposite(node)); }

 private:
  void unite(Node a, Node b) {
    a = find(a);
    b = find(b);
    parent_[a < b ? b : a] = a < b ? a : b;
  }

  std::vector<Node> parent_;
};

}  // namespace utvpi::detail
