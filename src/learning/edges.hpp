// UTVPI constraints in the learning search, on the engine's graph. The bounds are the potential.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "engine/graph.hpp"
#include "engine/heap.hpp"
#include "engine/paths_through.hpp"
#include "learning/problem.hpp"
#include "learning/state.hpp"

namespace utvpi::detail::learning {

/// Edge e has the arcs 2e, from -q to p, and 2e + 1, from -p to q.
class Edges {
 public:
  explicit Edges(const Problem& problem);

  /// Adds the unconditional edges as a batch.
  bool load(State& state);
  bool propagate(State& state);
  [[nodiscard]] bool idle(const State& state) const { return head_ == state.trail().size(); }

  void open_level() { checkpoints_.push_back(active_.checkpoint()); }
  void backtrack(std::uint32_t level);
  void rewind(EventIndex size);

  /// Lowers the node's bound to what the paths from its opposite give over the integers.
  bool tighten(State& state, Node node);
  /// At level 0, refutes the guards that paths contradict, as far as a budget goes.
  bool refute_by_paths(State& state);

  /// An arc gives its head the bound `value` when these two hold.
  [[nodiscard]] Literal guard(std::uint32_t arc) const { return edges_[arc / 2].guard; }
  [[nodiscard]] Literal premise(std::uint32_t arc, Weight value) const {
    return at_most(tail(arc), value - edges_[arc / 2].inequality.d);
  }
  void explain_refutation(const State& state, std::uint32_t arc, EventIndex moment, Literals& because) const;

  [[nodiscard]] bool mixed(Node node) const { return sign_class_[node] == sign_class_[opposite(node)]; }
  /// The sign of the variable such that, if nothing is mixed, all those nodes can take their lower bounds.
  [[nodiscard]] Node aligned(Node node) const { return is_minus(sign_class_[node]) ? opposite(node) : node; }
  /// The least slack that the bounds leave to the edges under this guard.
  [[nodiscard]] Weight room(const State& state, Literal guard) const;
  [[nodiscard]] std::int64_t work() const { return work_; }

 private:
  /// Refuted when upper(owner) + upper(to) + weight < 0.
  struct Watch {
    Weight weight;
    Node to;
    std::uint32_t arc;
    Literal refutation;
  };

  struct Refuted {
    std::uint32_t edge = 0;
    EventIndex event = kNoEvent;
  };

  [[nodiscard]] Node head(std::uint32_t arc) const {
    return arc % 2 == 0 ? edges_[arc / 2].inequality.p : edges_[arc / 2].inequality.q;
  }
  [[nodiscard]] Node tail(std::uint32_t arc) const { return opposite(head(arc ^ 1U)); }
  [[nodiscard]] TaggedArc arc_of(std::uint32_t arc) const {
    return {edges_[arc / 2].inequality.d, head(arc), arc};
  }

  bool push_bounds(State& state, Node new_tail);
  bool fail_on_cycle(State& state, std::uint32_t last_arc);
  bool activate(State& state, std::uint32_t edge);
  bool scan_watches(State& state, Node node);
  [[nodiscard]] bool implied_by_paths(const State& state, std::uint32_t edge) const;
  bool refute_through(State& state, std::uint32_t edge);
  void explain_path(const std::vector<std::uint32_t>& parent_arc, Node source, Node target);

  std::vector<Edge> edges_;                // sorted by guard
  std::vector<std::uint32_t> first_edge_;  // by the guard's node
  Graph<TaggedArc> active_;
  Graph<Watch> watches_;
  std::vector<Node> sign_class_;
  std::vector<bool> in_graph_;  // by variable
  std::vector<std::size_t> checkpoints_;
  Heap<Weight> lowered_;
  EventIndex head_ = 0;       // events before this have been pushed along arcs
  EventIndex scan_head_ = 0;  // and before this, tested against watches
  ShortestPaths paths_;
  PathsThrough through_;
  std::array<std::vector<std::uint32_t>, 2> parent_arc_;
  // On resources the bounds are tight and find nearly all that paths would. Elsewhere paths are followed
  // while they refute guards, and for a share of the work when they do not.
  bool follows_paths_;
  std::int64_t path_debt_ = 0;
  std::vector<Refuted> last_refuted_;  // by the guard's variable; a stale one only skips a search
  Literals because_;
  std::int64_t work_ = 0;
};

}  // namespace utvpi::detail::learning
