// In m = max(x, y), x < m, y < m, the graph and Gecode's `max` lower each other's bounds by one at a time.
// This finds such a descent and jumps to its end.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/guarded_graph.hpp"
#include "propagators/posted_network.hpp"

namespace utvpi::detail {

class Descent {
 public:
  /// `rho` is at the graph's fixpoint.
  Descent(const GuardedGraph<PackedArc>& graph, std::span<const Maximum> maxima, std::span<const int> rho);

  /// Returns bounds that the maxima and the arcs imply. If there is no solution, they may cross.
  const std::vector<Weight>& follow();
  [[nodiscard]] std::int64_t work() const { return work_; }

 private:
  Weight fall_and_jump();
  void step(std::size_t maximum);
  void lower(Node node, Weight bound);

  const GuardedGraph<PackedArc>& graph_;
  std::span<const Maximum> maxima_;
  std::vector<Weight> rho_;
  std::vector<Node> fallen_;
  std::vector<bool> has_fallen_;
  std::vector<Weight> results_;  // by maximum, the last bound that it gave, or kEndless
  Heap<Weight> gamma_;
  std::int64_t work_;
};

}  // namespace utvpi::detail
