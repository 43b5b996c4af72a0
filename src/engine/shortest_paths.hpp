// Dijkstra's algorithm on reduced costs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "engine/heap.hpp"
#include "engine/node.hpp"

namespace utvpi::detail {

/// One search and its result. The buffers are reused, so a run costs only what it reaches.
class ShortestPaths {
 public:
  static constexpr Weight kUnreached = std::numeric_limits<Weight>::max() / 2;

  /// A search goes no further than kUnreached.
  static constexpr Weight as_radius(Wide radius) {
    return static_cast<Weight>(std::clamp<Wide>(radius, 0, kUnreached));
  }

  /// Finds every node whose reduced distance from `source` is below `radius`, or stops at `target`.
  /// `improved(from, arc)` hears of each arc that shortens a path; the last one into a node is its parent.
  template <class AnyGraph, class Label, class Improved>
  void run(const AnyGraph& graph, const Label* potential, Node source, Weight radius, Node target,
           Improved&& improved) {
    reset(graph.node_count());
    if (radius <= 0) return;
    reach(source, 0);
    while (!queue_.empty() && queue_.top().item != target) {
      const auto nearest = queue_.pop();
      // A reduced distance is never negative, and may need all 64 bits.
      const auto base = static_cast<std::uint64_t>(nearest.key + potential[nearest.item]);
      const auto arcs = graph.out(nearest.item);
      arcs_scanned_ += arcs.size();
      for (const auto& arc : arcs) {
        const std::uint64_t distance = base + static_cast<std::uint64_t>(arc.weight - potential[arc.to]);
        if (distance >= static_cast<std::uint64_t>(std::min(reduced_[arc.to], radius))) continue;
        reach(arc.to, static_cast<Weight>(distance));
        improved(nearest.item, arc);
      }
    }
    queue_.clear();
  }

  template <class AnyGraph, class Label>
  void run(const AnyGraph& graph, const Label* potential, Node source, Weight radius = kUnreached,
           Node target = kNoNode) {
    run(graph, potential, source, radius, target, [](Node /*from*/, const auto& /*arc*/) {});
  }

  /// The path's weight + potential[source] - potential[node], or kUnreached. After a stop at the target,
  /// only the target's is sure to be the shortest.
  [[nodiscard]] Weight reduced(Node node) const { return reduced_[node]; }
  [[nodiscard]] std::span<const Node> reached() const { return reached_; }
  /// The cost of the last run, for callers that keep a budget.
  [[nodiscard]] std::size_t work() const { return arcs_scanned_ + 4 * reached_.size(); }

 private:
  void reset(std::size_t nodes) {
    for (const Node node : reached_) reduced_[node] = kUnreached;
    reached_.clear();
    arcs_scanned_ = 0;
    if (reduced_.size() < nodes) {
      reduced_.resize(nodes, kUnreached);
      queue_.grow_to(nodes);
    }
  }

  void reach(Node node, Weight distance) {
    if (reduced_[node] == kUnreached) reached_.push_back(node);
    reduced_[node] = distance;
    queue_.lower_to(node, distance);
  }

  std::vector<Weight> reduced_;
  std::vector<Node> reached_;
  Heap<Weight> queue_;
  std::size_t arcs_scanned_ = 0;
};

}  // namespace utvpi::detail
