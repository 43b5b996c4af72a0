// The engine's guarded graph on the bounds of a space. Each thread has one, and lends it to a space at a
// time.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/guarded_graph.hpp"
#include "propagators/counters.hpp"
#include "propagators/failure_weights.hpp"
#include "propagators/posted_network.hpp"
#include "propagators/replay.hpp"

namespace utvpi::detail {

/// The functions that return a bool return false on failure.
class SpaceGraph {
 public:
  explicit SpaceGraph(const PostedNetwork& network);

  /// Works on the space that has these bounds, until the next call.
  void attach(Place& place, int* rho) {
    replay_.move_to(place);
    rho_ = rho;
  }

  /// Reaches the first fixpoint on a new network, from any bounds, and follows paths as far as a budget goes.
  bool load();
  /// Whether `load` tightened everything.
  [[nodiscard]] bool root_exact() const { return root_exact_; }

  bool lower(Node node, Weight bound);
  void assume(Guard guard) {
    if (graph_.decided(guard)) return;
    replay_.record(guard);
    graph_.assume(guard);
  }
  /// Adds a constraint that is not in the network.
  bool add(const Inequality& inequality);
  bool propagate();
  /// Jumps to the end of a descent through the maxima, from a fixpoint. Adds the work that it takes to
  /// `work`.
  bool skip_descent(std::int64_t& work);

  /// What has changed since `forget_changes`.
  [[nodiscard]] std::span<const Node> changed_nodes() const { return changed_; }
  [[nodiscard]] std::span<const Guard> new_guards() const { return new_guards_; }
  void forget_changes();
  /// For the propagator to list the bounds that landed in a hole of a domain.
  std::vector<Node>& in_holes() { return in_holes_; }
  /// Must follow a failure.
  void failed();

  /// The exact upper bounds of p and of p + q, at a fixpoint.
  Weight tight_upper(Node node);
  Weight tight_upper(Node p, Node q);
  /// How many constraints on the variable can still prune.
  [[nodiscard]] int integer_degree(std::uint32_t variable) const;
  [[nodiscard]] int boolean_degree(std::uint32_t boolean) const;

  /// Adds the constraints that still matter here, to build a larger network.
  void add_remaining(Constraints& constraints) const;
  [[nodiscard]] const GuardedGraph<PackedArc>& engine() const { return graph_; }
  [[nodiscard]] const Counters& counters() const { return counters_; }
  /// Integers come first, then Booleans.
  FailureWeights& failure_weights() { return failure_weights_; }

 private:
  friend class GuardedGraph<PackedArc>;

  // As the graph's client.
  [[nodiscard]] const int* rho() const { return rho_; }
  bool start_at(Node node, Weight bound) { return bound == rho_[node] || store(node, bound); }
  void entering(const Inequality& inequality) {
    counters_.activations.add();
    replay_.record(inequality);
  }
  bool push(Node from, const PackedArc& arc, Weight bound) {
    return store(arc.to, bound) || blame(from, arc.to);
  }
  bool cycle(Node from, const PackedArc& arc) {
    counters_.cycles.add();
    return blame(from, arc.to);
  }
  bool tighten(Node node, Weight bound, PathTags /*paths*/) {
    counters_.tightenings.add();
    return store(node, bound) || blame(node, node);
  }
  bool refute_by_bounds(Guard guard, Node /*end*/) { return refute(guard, counters_.by_bounds); }
  bool refute_by_paths(Guard guard, PathTags /*paths*/) { return refute(guard, counters_.by_paths); }

  bool refute(Guard guard, Counter& counter) {
    counter.add();
    replay_.record(opposite(guard));
    new_guards_.push_back(opposite(guard));
    return true;
  }
  bool store(Node node, Weight bound) {
    if (bound + rho_[opposite(node)] < 0) return false;
    rho_[node] = static_cast<int>(bound);
    if (std::exchange(is_changed_[node], 1) == 0) changed_.push_back(node);
    return true;
  }
  [[nodiscard]] bool entailed(Node p, Node q, Weight d) const { return Weight{rho_[p]} + rho_[q] <= d; }
  bool blame(Node a, Node b);
  bool fixpoint();
  bool tighten_suspect();
  void note_suspect();

  const PostedNetwork& network_;
  GuardedGraph<PackedArc> graph_;
  Replay replay_{graph_};
  int* rho_ = nullptr;
  std::vector<std::uint8_t> is_changed_;
  std::vector<Node> changed_;
  std::vector<Guard> new_guards_;
  std::vector<Node> in_holes_;

  bool root_exact_ = true;
  std::vector<std::uint8_t> failures_;  // per variable, since it was last tightened
  Node suspect_ = kNoNode;

  FailureWeights failure_weights_;
  Counters counters_;
};

}  // namespace utvpi::detail
