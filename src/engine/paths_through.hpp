// What a new constraint implies beyond the bounds: the two shortest-path runs of the paper's ScSt.
#pragma once

#include <cstddef>
#include <span>

#include "engine/node.hpp"
#include "engine/shortest_paths.hpp"

namespace utvpi::detail {

/// For solvers whose finite upper bounds, at their fixpoint, are the potential. A node's reduced distance is
/// then how far the source's bound can drop before the node's does, so both runs stop at the slack.
class PathsThrough {
 public:
  /// `improved(side, arc)` hears of each arc that shortens a path from p (side 0) or from q (side 1).
  template <class AnyGraph, class Label, class Improved>
  void run(const AnyGraph& graph, const Label* upper, const Inequality& added, Improved&& improved) {
    slack_ = Weight{upper[added.p]} + upper[added.q] - added.d;
    from_p_.run(graph, upper, added.p, slack_, kNoNode,
                [&](Node /*from*/, const auto& arc) { improved(0, arc); });
    from_q_.run(graph, upper, added.q, slack_, kNoNode,
                [&](Node /*from*/, const auto& arc) { improved(1, arc); });
  }

  /// The paths p ~> a and q ~> b give a + b <= upper(a) + upper(b) - gain(a, b).
  [[nodiscard]] Weight gain(Node a, Node b) const { return slack_ - from_p_.reduced(a) - from_q_.reduced(b); }
  /// Every a that has a gain.
  [[nodiscard]] std::span<const Node> reached() const { return from_p_.reached(); }
  [[nodiscard]] std::size_t work() const { return from_p_.work() + from_q_.work(); }

 private:
  ShortestPaths from_p_;
  ShortestPaths from_q_;
  Weight slack_ = 0;
};

}  // namespace utvpi::detail
