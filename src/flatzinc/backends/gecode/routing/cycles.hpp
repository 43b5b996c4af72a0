// Finds the inequalities that lie on a cycle of the constraint graph, where bounds could converge slowly. The
// two arcs of one equality are no such cycle, and neither is a tree of equalities.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/components.hpp"
#include "engine/graph.hpp"

namespace utvpi::detail::flatzinc {

class Cycles {
 public:
  explicit Cycles(std::size_t variables) : graph_(2 * variables) {}

  /// An arc's weight in the test for a tree. A strongly connected component of n nodes is a tree of
  /// equalities exactly if its arcs weigh 2 * (n - 1): two halves for each of n - 1 equalities. Any other
  /// inequality weighs enough to exceed that.
  enum class Share : std::uint8_t { Nothing = 0, Half = 1, Whole = 3 };

  void add(const Inequality& inequality, Share share = Share::Whole) {
    if (inequality.q == kNoNode) return;
    graph_.add_permanent(opposite(inequality.q), {inequality.p, share});
    graph_.add_permanent(opposite(inequality.p), {inequality.q, share});
  }

  /// Call it after the last `add`.
  void find() {
    component_ = strong_components(graph_, [](Node /*from*/, const Arc& /*arc*/) { return true; });
    beyond_tree_.assign(component_.size(), 2);
    for (Node from = 0; from < component_.size(); ++from) {
      std::int64_t& excess = beyond_tree_[component_[from]];
      excess -= 2;
      for (const Arc& arc : graph_.out(from)) {
        if (component_[arc.to] == component_[from]) excess += static_cast<int>(arc.share);
      }
    }
  }

  [[nodiscard]] bool contain(const Inequality& inequality) const {
    const std::uint32_t component = component_[inequality.p];
    return component == component_[opposite(inequality.q)] && beyond_tree_[component] > 0;
  }

 private:
  struct Arc {
    Node to;
    Share share;
  };

  Graph<Arc> graph_;
  std::vector<std::uint32_t> component_;
  std::vector<std::int64_t> beyond_tree_;  // by component: the weight of its arcs, less 2 * (n - 1)
};

}  // namespace utvpi::detail::flatzinc
