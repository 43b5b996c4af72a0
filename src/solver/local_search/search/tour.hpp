// The cycle of a circuit's present nodes, and what its links cost.
#pragma once

#include "solver/local_search/lowering/layout.hpp"

namespace utvpi::detail::solver::local {

class Tour {
 public:
  using NodeId = std::uint32_t;

  Tour(const CircuitForm& form, Network& network);

  [[nodiscard]] NodeId size() const { return static_cast<NodeId>(form.next.size()); }
  /// A node that is its own successor is out of the cycle, unless it is all of that.
  [[nodiscard]] bool has(NodeId node) const {
    const Weight before = network_.value(form.previous[node]);
    return before != kAbsent && (before != node || (is_anchored_[node] && !form.next[node].is_constant()));
  }
  [[nodiscard]] NodeId next(NodeId node) const {
    return static_cast<NodeId>(network_.value(form.next[node]));
  }
  [[nodiscard]] NodeId previous(NodeId node) const {
    return static_cast<NodeId>(network_.value(form.previous[node]));
  }
  [[nodiscard]] bool is_fixed(NodeId node) const { return form.next[node].is_constant(); }
  /// Depots and the ends of fixed links are never taken out.
  [[nodiscard]] bool is_anchored(NodeId node) const { return is_anchored_[node]; }
  [[nodiscard]] const std::vector<NodeId>& anchors() const { return anchors_; }
  [[nodiscard]] bool allows(NodeId from, NodeId to) const { return form.successors[from].contains(to); }

  /// What the model looks up by the link, such as a distance. 0 if it looks up nothing.
  [[nodiscard]] Weight distance(NodeId from, NodeId to) const {
    const Distances& own = distances_[from];
    return own.list == nullptr ? 0 : own.factor * entry_at(*own.list, own.index.at(to));
  }
  [[nodiscard]] bool distances_are_costs() const { return distances_are_costs_; }
  /// Nearest first.
  [[nodiscard]] const std::vector<NodeId>& neighbours(NodeId node) const { return neighbours_[node]; }

  void link(NodeId from, NodeId to) {
    if (!is_fixed(from)) network_.set(form.next[from].cell, to);
    network_.set(form.previous[to], from);
  }
  void insert_after(NodeId before, NodeId node) {
    link(node, before == node ? node : next(before));
    link(before, node);
  }
  void remove(NodeId node) {
    if (has(node)) link(previous(node), next(node));
    network_.set(form.next[node].cell, kAbsent);
    network_.set(form.previous[node], kAbsent);
  }
  /// Makes the first cycle, of the anchors.
  void join_anchors();

  const CircuitForm& form;

 private:
  struct Distances {
    const std::vector<Weight>* list = nullptr;
    Affine index;
    Weight factor = 0;
  };

  Network& network_;
  std::vector<bool> is_anchored_;
  std::vector<NodeId> anchors_;
  std::vector<Distances> distances_;
  bool distances_are_costs_ = false;
  std::vector<std::vector<NodeId>> neighbours_;
};

}  // namespace utvpi::detail::solver::local
