// The paper's implication: what follows from a new constraint, by the two shortest-path runs of ScSt.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

#include "engine/node.hpp"
#include "engine/shortest_paths.hpp"

namespace utvpi::detail {

/// rho serves as pi here. A node's reduced distance is then how far the source's bound can drop before the
/// node's does, so both runs stop at the slack: beyond it, the bounds say all that a path does.
class Implication {
 public:
  /// `improved(side, arc)` hears of each arc that shortens a path from p (side 0) or from q (side 1).
  template <class AnyGraph, class Bound, class Improved>
  void run(const AnyGraph& graph, const Bound* rho, const Inequality& added, Improved&& improved) {
    slack_ = ShortestPaths::as_radius(Wide{rho[added.p]} + rho[added.q] - added.d);
    from_p_.run(graph, rho, added.p, slack_, kNoNode,
                [&](Node /*from*/, const auto& arc) { improved(0, arc); });
    from_q_.run(graph, rho, added.q, slack_, kNoNode,
                [&](Node /*from*/, const auto& arc) { improved(1, arc); });
  }

  /// If it is positive, the paths p ~> a and q ~> b give a + b <= rho(a) + rho(b) - gain(a, b).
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
