// The propagator's reasoning, without Gecode. Each thread has one, and lends it to a space at a time.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/heap.hpp"
#include "engine/paths_through.hpp"
#include "propagators/active_graph.hpp"
#include "propagators/counters.hpp"
#include "propagators/failure_weights.hpp"

namespace utvpi::detail {

/// Every variable is bounded, so the upper bounds at their fixpoint are the potential too.
/// The functions that return a bool return false on failure.
class Reasoner {
 public:
  explicit Reasoner(const Network& network);

  /// Works on the space that has these bounds, until the next call.
  void attach(Place& place, int* upper) {
    active_.move_to(place);
    upper_ = upper;
  }

  /// Reaches the first fixpoint on a new network, from any bounds.
  bool load();
  /// Tightens every bound and tests every guard against paths, as far as a budget goes.
  bool close_root();
  /// Whether `close_root` tightened everything.
  [[nodiscard]] bool root_exact() const { return root_exact_; }

  bool lower(Node node, Weight value);
  void assume(Guard guard) {
    if (!active_.decided(guard)) decide(guard);
  }
  /// Adds a constraint that is not in the network. The bounds must be at their fixpoint.
  bool activate(const Inequality& inequality);
  bool propagate();

  /// What has changed since `forget_changes`.
  [[nodiscard]] std::span<const Node> changed_nodes() const { return changed_; }
  [[nodiscard]] std::span<const Guard> new_guards() const { return guards_; }
  void forget_changes();
  /// Must follow a failure.
  void failed();

  /// The exact upper bounds of p and of p + q, at a fixpoint.
  Weight tight_upper(Node node);
  Weight tight_upper(Node p, Node q);
  /// How many constraints on the variable can still prune.
  [[nodiscard]] int integer_degree(std::uint32_t variable) const;
  [[nodiscard]] int boolean_degree(std::uint32_t boolean) const;

  [[nodiscard]] const ActiveGraph& active() const { return active_; }
  [[nodiscard]] const Counters& counters() const { return counters_; }
  /// Integers come first, then Booleans.
  FailureWeights& failure_weights() { return failure_weights_; }

 private:
  static constexpr std::uint8_t kChanged = 1;
  static constexpr std::uint8_t kUnscanned = 2;

  void decide(Guard guard) {
    active_.decide(guard);
    guards_.push_back(guard);
  }
  void touch(Node node) {
    if ((marks_[node] & kChanged) == 0) changed_.push_back(node);
    if ((marks_[node] & kUnscanned) == 0) unscanned_.push_back(node);
    marks_[node] = kChanged | kUnscanned;
  }
  bool store(Node node, Weight value) {
    if (value + upper_[opposite(node)] < 0) return false;
    upper_[node] = static_cast<int>(value);
    touch(node);
    return true;
  }
  [[nodiscard]] bool entailed(Node p, Node q, Weight d) const { return Weight{upper_[p]} + upper_[q] <= d; }

  bool push_bounds(Node tail);
  bool add_arc(Node from, Node to, Weight weight);
  void scan_watches();
  bool fixpoint();
  bool blame(Node a, Node b);

  // In reasoner_paths.cpp.
  bool follow_paths_through(const Inequality& inequality);
  bool follow_paths_into(Node node);
  bool tighten(Node node, Weight value);
  bool tighten_suspect();
  void note_suspect();

  const Network& network_;
  ActiveGraph active_;
  int* upper_ = nullptr;
  Heap<Weight> lowered_;
  std::vector<std::uint8_t> marks_;
  std::vector<Node> changed_;
  std::vector<Node> unscanned_;
  std::vector<Guard> guards_;
  std::size_t activated_guards_ = 0;  // how many of `guards_` have their constraints in the graph
  std::uint32_t culprit_ = FailureWeights::kNobody;  // the Boolean whose constraints are being added

  ShortestPaths paths_;
  PathsThrough through_;
  std::vector<std::pair<Node, Weight>> tighter_;
  std::int64_t credit_;  // the work that shortest paths may still take
  bool root_exact_ = true;
  std::vector<std::uint8_t> failures_;  // per variable, since it was last tightened
  Node suspect_ = kNoNode;

  FailureWeights failure_weights_;
  Counters counters_;
};

}  // namespace utvpi::detail
