// The engine's guarded graph on the bounds of the search, and the explanation of what it deduces.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/guarded_graph.hpp"
#include "solver/cdcl/problem.hpp"

namespace utvpi::detail::solver {

/// A guard's number is the node of its literal. The functions that return a bool return false on a conflict.
class Edges {
 public:
  Edges(const Problem& problem, State& state, const PathLimits& limits);

  /// Adds the unconditional edges as a batch.
  bool load();
  /// At level 0, tightens bounds and refutes guards by paths, as far as a budget goes.
  bool close();
  /// At a fixpoint of level 0, drops the edges that can no longer matter.
  void simplify();
  /// Keeps an edge for `admit`. Its guard holds at the root, or is a Boolean that the search has added.
  void add(const Edge& edge) {
    added_.push_back({edge.inequality, state_.holds(edge.guard) ? kNoGuard : edge.guard.node, false});
  }
  /// At a fixpoint of level 0, brings the added edges into the graph.
  bool admit();
  /// At level 0, how many guards have got a value since the graph was last built.
  [[nodiscard]] std::size_t settled_guards() const { return graph_->checkpoint().guards; }
  bool propagate();
  /// Lowers the node's bound to what the paths from its opposite give over the integers.
  bool tighten(Node node);

  void grow() { usage_.resize(state_.root().node_count() / 2); }
  void open_level() { checkpoints_.push_back(graph_->checkpoint()); }
  void backtrack(std::uint32_t level);
  void rewind(EventIndex size) { head_ = std::min(head_, size); }

  /// An arc gives its head the bound `value` when these two hold.
  [[nodiscard]] Literal guard(std::uint32_t tag) const { return literal_of(network_->edge_of(tag).guard); }
  [[nodiscard]] Literal premise(std::uint32_t tag, Weight value) const {
    return at_most(network_->tail_of(tag), value - network_->edge_of(tag).inequality.d);
  }
  void explain_refutation(const State::Past& past, Guard guard, Node end, Literals& because) const;

  [[nodiscard]] bool is_end(Node node) const { return (usage_[variable_of(node)] & kEnd) != 0; }
  [[nodiscard]] const Network<TaggedArc>& network() const { return *network_; }
  /// The least slack d - lower(p) - lower(q) of the edges p + q <= d under this guard.
  [[nodiscard]] Wide room(Literal guard) const;
  // An interruption can leave `graph_` empty.
  [[nodiscard]] std::int64_t work() const { return earlier_.work + (graph_ ? graph_->work() : 0); }
  [[nodiscard]] std::int64_t followed() const {
    return earlier_.followed + (graph_ ? graph_->followed() : 0);
  }
  [[nodiscard]] std::int64_t unfollowed() const {
    return earlier_.unfollowed + (graph_ ? graph_->unfollowed() : 0);
  }

 private:
  friend class GuardedGraph<TaggedArc>;

  // As the graph's client.
  [[nodiscard]] const Weight* rho() const { return state_.trail().rho(); }
  bool start_at(Node node, Weight bound) { return state_.set(at_most(node, bound), Source::Paths, 0); }
  void entering(const Inequality& /*inequality*/) { interruption_point(); }
  bool push(Node /*from*/, const TaggedArc& arc, Weight bound) {
    return state_.set(at_most(arc.to, bound), Source::Arc, arc.tag);
  }
  bool cycle(Node from, const TaggedArc& arc);
  bool tighten(Node node, Weight bound, PathTags paths) { return set_by_paths(at_most(node, bound), paths); }
  bool refute_by_bounds(Guard guard, Node end) {
    note_refuted(guard);
    return state_.set(!literal_of(guard), Source::Refuted, end);
  }
  bool refute_by_paths(Guard guard, PathTags paths) {
    note_refuted(guard);
    return set_by_paths(!literal_of(guard), paths);
  }

  enum Usage : std::uint8_t { kEnd = 1, kGuard = 2 };

  [[nodiscard]] Literal literal_of(Guard guard) const {
    if (guard < problem_.node_count()) return at_most(guard, problem_.lower(guard));
    return guard == kNoGuard ? kTrue : at_most(guard, is_minus(guard) ? -1 : 0);
  }
  /// A guard's variable may also be an end of edges, and then the graph must hear that its bound has moved.
  void note_refuted(Guard guard) {
    if ((usage_[variable_of(guard)] & kEnd) != 0) graph_->lowered(opposite(guard), 1);
  }
  bool set_by_paths(Literal literal, PathTags paths);
  void build(const std::vector<Inequality>& always, std::vector<Conditional> conditional);

  const Problem& problem_;
  State& state_;
  PathLimits limits_;
  std::optional<Network<TaggedArc>> network_;
  std::optional<GuardedGraph<TaggedArc>> graph_;
  std::vector<Conditional> added_;
  std::vector<std::uint8_t> usage_;  // by variable, flags: an end of an edge, a guard
  std::vector<GuardedGraph<TaggedArc>::Checkpoint> checkpoints_;
  EventIndex head_ = 0;  // the graph has heard of the events before this
  Literals because_;
  struct {
    std::int64_t work = 0;
    std::int64_t followed = 0;
    std::int64_t unfollowed = 0;
  } earlier_;  // of the graphs that `simplify` replaced
};

}  // namespace utvpi::detail::solver
