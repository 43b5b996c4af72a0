// The arcs and guards in force, on a trail, and all that they say about bounds and other guards.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "engine/batch.hpp"
#include "engine/implication.hpp"
#include "engine/inc_con_diff.hpp"
#include "engine/network.hpp"
#include "engine/open_watches.hpp"
#include "engine/path_budget.hpp"
#include "engine/tightening.hpp"
#include "engine/trail.hpp"

namespace utvpi::detail {

/// The tags of the arcs along some paths. Empty if arcs have no tags.
using PathTags = std::span<const std::uint32_t>;

/// Every variable is bounded, so rho at its fixpoint serves as pi: one pass pushes bounds and finds cycles.
///
/// A client owns rho and hears why it changes. Its functions that return a bool, like those here, return
/// false on failure, and `abandon` must follow that.
///
///   const Bound* rho()                                    an upper bound by node, within kValueLimit
///   bool start_at(Node, Weight bound)                     `load` gives the node its first bound
///   void entering(const Inequality&)                      is about to get its arcs
///   bool push(Node from, const Arc&, Weight bound)        the arc lowers its head
///   bool cycle(Node from, const Arc&)                     the arc closes a negative cycle
///   bool tighten(Node, Weight bound, PathTags)            the paths lower the node
///   bool refute_by_bounds(Guard, Node end)                a conditional with that end cannot hold
///   bool refute_by_paths(Guard, PathTags)
template <class Arc>
class GuardedGraph {
 public:
  struct Checkpoint {
    EventIndex guards;
    std::size_t arcs;
  };

  /// `network` must outlive the graph.
  GuardedGraph(const Network<Arc>& network, const PathLimits& limits)
      : network_(network),
        arcs_(network.always()),
        open_(network),
        unscanned_flags_(network.node_count()),
        budget_(limits),
        root_budget_(limits.root) {
    for (Guard guard = 0; guard < network.guard_count(); ++guard) {
      interruption_point();
      guards_.add_node(1);
    }
    gamma_.grow_to(network.node_count());
    if constexpr (kTagged) parent_.fill(std::vector<std::uint32_t>(network.node_count()));
  }

  [[nodiscard]] std::span<const Arc> out(Node from) const { return arcs_.out(from); }
  [[nodiscard]] bool decided(Guard guard) const {
    return (guards_.upper(guard) & guards_.upper(opposite(guard))) == 0;
  }
  /// The guard whose constraints are entering, or kNoGuard.
  [[nodiscard]] Guard entering_guard() const { return entering_guard_; }
  /// A count that grows in step with the time spent.
  [[nodiscard]] std::int64_t work() const { return work_; }
  [[nodiscard]] std::int64_t credit() const { return budget_.credit(); }
  /// How many new constraints were followed through paths, and how many the budget skipped.
  [[nodiscard]] std::int64_t followed() const { return followed_; }
  [[nodiscard]] std::int64_t unfollowed() const { return unfollowed_; }

  [[nodiscard]] Checkpoint checkpoint() const { return {guards_.size(), arcs_.checkpoint()}; }
  void undo(const Checkpoint& checkpoint) {
    guards_.undo(checkpoint.guards, [this](const auto& event) { open_.toggle(event.node); });
    arcs_.undo(checkpoint.arcs);
    next_guard_ = checkpoint.guards;
  }
  /// These two take a step again that led to the present rho, so nothing has to be repaired.
  void redo(Guard guard) {
    mark(guard, kNoEdge);
    next_guard_ = guards_.size();
  }
  void redo(const Inequality& inequality) {
    arcs_.add(opposite(inequality.q), Network<Arc>::make_arc(inequality.d, inequality.p, 0));
    arcs_.add(opposite(inequality.p), Network<Arc>::make_arc(inequality.d, inequality.q, 0));
  }
  /// Drops the work that a failure left.
  void abandon() {
    gamma_.clear();
    for (const Node node : unscanned_) unscanned_flags_[node] = 0;
    unscanned_.clear();
    next_guard_ = guards_.size();
    entering_guard_ = kNoGuard;
  }

  /// The client has lowered a bound by `drop`, or has found that a guard holds which was not decided.
  void lowered(Node node, Weight drop) {
    gamma_.lower_by(node, drop);
    note_unscanned(node);
  }
  void assume(Guard guard) { mark(guard, kNoEdge); }

  /// The first fixpoint of the unconditional arcs, from any bounds, by the paper's LaMu.
  template <class Client>
  bool load(Client& client) {
    // The labels of a long chain can fall far below any bound.
    using Label = std::conditional_t<sizeof(*client.rho()) < sizeof(Weight), Weight, Wide>;
    std::vector<Label> pi(client.rho(), client.rho() + network_.node_count());
    if (!settle(network_.always(), pi)) return false;
    for (Node node = 0; node < pi.size(); ++node) {
      if (pi[node] < -kValueLimit || !client.start_at(node, static_cast<Weight>(pi[node]))) return false;
      note_unscanned(node);
    }
    return !network_.any_mixed() || !find_parity_conflict(network_.always(), pi);
  }

  template <class Client>
  bool propagate(Client& client) {
    do {
      if (!push_bounds(client, kNoNode) || !enter_guarded(client) || !scan_watches(client)) return false;
    } while (next_guard_ < guards_.size());
    return true;
  }

  /// Brings a constraint into force. It need not be in the network, if arcs have no tags.
  template <class Client>
  bool enter(Client& client, const Inequality& inequality, std::uint32_t edge = 0) {
    const auto [p, q, d] = inequality;
    if (Weight{client.rho()[p]} + client.rho()[q] <= d) return true;
    if (!gamma_.empty() && !push_bounds(client, kNoNode)) return false;
    client.entering(inequality);
    if (!add_arc(client, opposite(q), Network<Arc>::make_arc(d, p, 2 * edge)) ||
        !add_arc(client, opposite(p), Network<Arc>::make_arc(d, q, 2 * edge + 1))) {
      return false;
    }
    ++(budget_.allows() ? followed_ : unfollowed_);
    return !budget_.allows() || follow_paths_through(client, inequality, edge);
  }

  /// Tightens every bound and tests every guard against paths. `complete` says whether the budget lasted.
  template <class Client>
  bool close(Client& client, bool& complete) {
    const std::int64_t until = work_ + root_budget_;
    bool consistent = propagate(client);
    Node node = 0;
    for (; consistent && work_ < until && node < network_.node_count(); ++node) {
      consistent = follow_paths_into(client, node) && propagate(client);
    }
    complete = node == network_.node_count();
    return consistent;
  }

  /// Lowers the node's bound to `tight_upper`. Like that, it needs a fixpoint.
  template <class Client>
  bool tighten(Client& client, Node node) {
    const Weight bound = tight_upper(client.rho(), node);
    if (bound == client.rho()[node]) return true;
    tags_.clear();
    trace(0, opposite(node), node);
    return lower_by_paths(client, node, bound, tags_);
  }

  /// The exact upper bounds of p and of p + q over the integers, at a fixpoint.
  template <class Bound>
  Weight tight_upper(const Bound* rho, Node p) {
    if (!network_.mixed(p)) return rho[p];
    search_from(rho, opposite(p), ShortestPaths::as_radius(width(rho, p)), p);
    return tightened(rho, p);
  }
  template <class Bound>
  Weight tight_upper(const Bound* rho, Node p, Node q) {
    if (p == q) return 2 * tight_upper(rho, p);
    const Weight by_bounds = tight_upper(rho, p) + tight_upper(rho, q);
    const Weight shift = Weight{rho[p]} - rho[opposite(q)];
    search_from(rho, opposite(q), ShortestPaths::as_radius(Wide{by_bounds} - shift), p);
    return paths_.reduced(p) == ShortestPaths::kUnreached ? by_bounds : paths_.reduced(p) + shift;
  }

 private:
  static constexpr bool kTagged = Network<Arc>::kTagged;
  static constexpr std::uint32_t kNoEdge = UINT32_MAX;

  /// What paths have shown: that the watch is refuted or, if there is none, the bound on its end.
  struct Finding {
    Node end;
    const Watch* watch;
    Weight bound;
  };

  template <class Bound>
  static Weight width(const Bound* rho, Node node) {
    return Weight{rho[node]} + rho[opposite(node)];
  }

  /// `implied` is a conditional under the guard that paths already imply, and so needs no arcs.
  void mark(Guard guard, std::uint32_t implied) {
    guards_.tighten(opposite(guard), 0, implied);
    open_.toggle(guard);
  }

  void note_unscanned(Node node) {
    if (std::exchange(unscanned_flags_[node], 1) != 0) return;
    unscanned_.push_back(node);
  }

  template <class Client>
  bool push_bounds(Client& client, Node new_tail) {
    return inc_con_diff(arcs_, client.rho(), gamma_, [&](Node from, const Arc& arc, Weight bound) {
      if (arc.to == new_tail) return client.cycle(from, arc);
      note_unscanned(arc.to);
      return client.push(from, arc, bound);
    });
  }

  /// rho is at its fixpoint, so a push that comes back to the tail has gone round a negative cycle.
  template <class Client>
  bool add_arc(Client& client, Node tail, const Arc& arc) {
    arcs_.add(tail, arc);
    const Weight before = client.rho()[arc.to];
    const Weight bound = client.rho()[tail] + arc.weight;
    if (bound >= before) return true;
    if (!client.push(tail, arc, bound)) return false;
    lowered(arc.to, before - bound);
    return push_bounds(client, tail);
  }

  template <class Client>
  bool enter_guarded(Client& client) {
    while (next_guard_ < guards_.size()) {
      const std::uint32_t implied = guards_.event(next_guard_).reason;
      entering_guard_ = opposite(guards_.event(next_guard_++).node);
      budget_.note_guard();
      for (const Conditional& each : network_.guarded(entering_guard_)) {
        const std::uint32_t edge = network_.index_of(each);
        if (edge != implied && !enter(client, each.inequality, edge)) return false;
      }
    }
    entering_guard_ = kNoGuard;
    return gamma_.empty() || push_bounds(client, kNoNode);
  }

  template <class Client>
  bool scan_watches(Client& client) {
    const auto* rho = client.rho();
    while (!unscanned_.empty()) {
      const Node node = unscanned_.back();
      unscanned_.pop_back();
      unscanned_flags_[node] = 0;
      const Weight own = rho[node];
      const std::span<const Watch> watches = network_.watches(node);
      work_ += 16 + std::ssize(watches);
      budget_.note_scan();
      const bool consistent = open_.each(node, watches.data(), [&](const Watch& watch) {
        if (own + rho[watch.to] >= watch.least || decided(watch.guard)) return true;
        if (!client.refute_by_bounds(watch.guard, node)) return false;
        mark(opposite(watch.guard), kNoEdge);
        budget_.note_refuted_by_bounds();
        return true;
      });
      if (!consistent) return false;
    }
    return true;
  }

  template <class Bound>
  void search_from(const Bound* rho, Node source, Weight radius, Node target) {
    paths_.run(arcs_, rho, source, radius, target,
               [&](Node /*from*/, const Arc& arc) { note_parent(0, arc); });
    work_ += static_cast<std::int64_t>(paths_.work());
  }

  /// After a search from the node's opposite.
  template <class Bound>
  [[nodiscard]] Weight tightened(const Bound* rho, Node node) const {
    const Weight reduced = paths_.reduced(node);
    const bool gains = reduced != ShortestPaths::kUnreached && reduced < width(rho, node);
    return gains ? tightening(rho[node], width(rho, node) - reduced) : rho[node];
  }

  void note_parent([[maybe_unused]] int side, [[maybe_unused]] const Arc& arc) {
    if constexpr (kTagged) parent_[side][arc.to] = arc.tag;
  }

  void trace([[maybe_unused]] int side, [[maybe_unused]] Node source, [[maybe_unused]] Node target) {
    if constexpr (kTagged) {
      for (Node at = target; at != source; at = network_.tail_of(tags_.back()))
        tags_.push_back(parent_[side][at]);
    }
  }

  template <class Client>
  bool lower_by_paths(Client& client, Node node, Weight bound, PathTags tags) {
    const Weight before = client.rho()[node];
    if (bound >= before) return true;
    if (!client.tighten(node, bound, tags)) return false;
    lowered(node, before - bound);
    return true;
  }

  /// Findings are gathered before any is applied, because applying one may move rho under the search's feet.
  /// `trace_paths(a, b)` puts in `tags_` the paths that bound a + b.
  template <class Client, class TracePaths>
  bool apply_findings(Client& client, TracePaths&& trace_paths) {
    for (const auto& [end, watch, bound] : findings_) {
      if (watch != nullptr && decided(watch->guard)) continue;
      tags_.clear();
      trace_paths(end, watch == nullptr ? end : watch->to);
      if (watch == nullptr) {
        if (!lower_by_paths(client, end, bound, tags_)) return false;
        continue;
      }
      if (!client.refute_by_paths(watch->guard, tags_)) return false;
      mark(opposite(watch->guard), negation_of(end, *watch));
    }
    return true;
  }

  /// The other side of a reified constraint, which holds as soon as this side cannot.
  [[nodiscard]] std::uint32_t negation_of(Node end, const Watch& watch) const {
    const Inequality refuted{opposite(end), opposite(watch.to), -watch.least};
    for (const Conditional& other : network_.guarded(opposite(watch.guard))) {
      if (refuted.width_with(other.inequality) >= -1) return network_.index_of(other);
    }
    return kNoEdge;
  }

  /// The second half of the paper's ScSt.
  template <class Client>
  bool follow_paths_through(Client& client, const Inequality& added, std::uint32_t edge) {
    const auto* rho = client.rho();
    implication_.run(arcs_, rho, added, [&](int side, const Arc& arc) { note_parent(side, arc); });
    auto cost = static_cast<std::int64_t>(implication_.work());
    findings_.clear();
    for (const Node node : implication_.reached()) {
      const Weight own = rho[node];
      if (const Weight gain = implication_.gain(node, node); gain > 0) {
        findings_.push_back({node, nullptr, tightening(own, gain)});
      }
      cost += std::ssize(network_.watches(node));
      open_.each(node, network_.watches(node).data(), [&](const Watch& watch) {
        const Weight gain = implication_.gain(node, watch.to);
        if (own + rho[watch.to] < watch.least + std::max<Weight>(gain, 0) && gain > 0)
          findings_.push_back({node, &watch, 0});
        return true;
      });
    }
    work_ += cost;
    budget_.note_paths(cost, std::ssize(findings_));
    return apply_findings(client, [&](Node a, Node b) {
      if constexpr (kTagged) tags_.push_back(2 * edge);
      trace(0, added.p, a);
      trace(1, added.q, b);
    });
  }

  /// One search from -node bounds node + b for every b.
  template <class Client>
  bool follow_paths_into(Client& client, Node node) {
    const auto* rho = client.rho();
    const Node source = opposite(node);
    const auto radius_for = [&](const Watch& watch) -> Weight {
      const bool open = node < watch.to && !decided(watch.guard);
      return open ? ShortestPaths::as_radius(Wide{rho[source]} + watch.least - rho[watch.to]) : 0;
    };
    Weight radius = network_.mixed(node) ? ShortestPaths::as_radius(width(rho, node)) : 0;
    for (const Watch& watch : network_.watches(node)) radius = std::max(radius, radius_for(watch));
    if (radius == 0) return true;
    search_from(rho, source, radius, kNoNode);
    findings_.assign({{node, nullptr, tightened(rho, node)}});
    if (findings_.front().bound == rho[node]) findings_.clear();
    for (const Watch& watch : network_.watches(node)) {
      if (paths_.reduced(watch.to) < radius_for(watch)) findings_.push_back({node, &watch, 0});
    }
    return apply_findings(client, [&](Node /*a*/, Node b) { trace(0, source, b); });
  }

  const Network<Arc>& network_;
  Overlay<Arc> arcs_;
  Trail<std::int8_t, std::uint32_t> guards_;  // a guard's bound is 1 while it may hold
  EventIndex next_guard_ = 0;                 // those before it have their constraints in force
  Guard entering_guard_ = kNoGuard;
  Heap<Weight> gamma_;
  OpenWatches open_;
  std::vector<Node> unscanned_;  // lowered since their watches were read
  std::vector<std::uint8_t> unscanned_flags_;

  PathBudget budget_;
  std::int64_t root_budget_;
  ShortestPaths paths_;
  Implication implication_;
  std::array<std::vector<std::uint32_t>, 2> parent_;  // by side and node, the tag of the arc into it
  std::vector<Finding> findings_;
  std::vector<std::uint32_t> tags_;
  std::int64_t work_ = 0;
  std::int64_t followed_ = 0;
  std::int64_t unfollowed_ = 0;
};

}  // namespace utvpi::detail
