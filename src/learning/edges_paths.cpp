// What takes shortest paths: integer tightening, and guards that paths refute.
#include <algorithm>

#include "learning/edges.hpp"

namespace utvpi::detail::learning {

void Edges::explain_path(const std::vector<std::uint32_t>& parent_arc, Node source, Node target) {
  for (Node at = target; at != source; at = tail(parent_arc[at])) because_.push_back(guard(parent_arc[at]));
}

// When paths refute one side of a reified constraint they imply the other, which then makes no path shorter.
bool Edges::implied_by_paths(const State& state, std::uint32_t edge) const {
  const Node guard = edges_[edge].guard.node;
  const Refuted& refuted = last_refuted_[variable_of(guard)];
  if (refuted.event != state.trail().latest(guard) ||
      state.trail().event(refuted.event).reason.source != Source::Stored)
    return false;
  const Inequality implied = edges_[refuted.edge].inequality.negated();
  const auto [p, q, d] = edges_[edge].inequality;
  return std::minmax(p, q) == std::minmax(implied.p, implied.q) && implied.d <= d;
}

bool Edges::refute_through(State& state, std::uint32_t edge) {
  constexpr std::int64_t kPathInterest = 4;
  constexpr std::int64_t kReward = 20'000;
  const Inequality& added = edges_[edge].inequality;
  through_.run(active_, state.trail().uppers(), added,
               [&](int side, const TaggedArc& arc) { parent_arc_[side][arc.to] = arc.tag; });
  auto cost = static_cast<std::int64_t>(through_.work());
  for (const Node node : through_.reached()) {
    cost += static_cast<std::int64_t>(watches_.out(node).size());
    const Weight own = state.upper(node);
    for (const Watch& watch : watches_.out(node)) {
      const bool refuted = own + state.upper(watch.to) + watch.weight < through_.gain(node, watch.to);
      if (static_cast<int>(refuted) <= static_cast<int>(state.holds(watch.refutation))) continue;
      // The bounds alone may refute it, with no path to show. The next scan finds that.
      if (through_.gain(node, watch.to) <= 0) continue;
      // Setting a guard that is also a node of the graph would move the potential under this loop.
      if (in_graph_[variable_of(watch.refutation.node)]) continue;
      because_.assign({edges_[edge].guard});
      explain_path(parent_arc_[0], added.p, node);
      explain_path(parent_arc_[1], added.q, watch.to);
      last_refuted_[variable_of(watch.refutation.node)] = {watch.arc / 2, state.trail().size()};
      if (!state.set(watch.refutation, because_)) return false;
      path_debt_ -= kReward;
    }
  }
  work_ += cost;
  path_debt_ += kPathInterest * cost;
  return true;
}

bool Edges::tighten(State& state, Node node) {
  const Weight width = state.upper(node) - state.lower(node);
  paths_.run(active_, state.trail().uppers(), opposite(node), width, node,
             [&](Node /*from*/, const TaggedArc& arc) { parent_arc_[0][arc.to] = arc.tag; });
  work_ += static_cast<std::int64_t>(paths_.work());
  if (paths_.reduced(node) >= width) return true;
  because_.clear();
  explain_path(parent_arc_[0], opposite(node), node);
  return state.set(at_most(node, state.upper(node) + floor_half(paths_.reduced(node) - width)), because_);
}

bool Edges::refute_by_paths(State& state) {
  std::int64_t budget = 2'000'000;
  Literals refuted;
  for (Node node = 0; node < active_.node_count() && budget > 0; ++node) {
    const Node source = opposite(node);
    const auto radius_for = [&](const Watch& watch) -> Weight {
      const bool open = watch.arc % 2 == 0 && !state.fixed(watch.refutation.node);
      return open ? state.upper(source) - watch.weight - state.upper(watch.to) : 0;
    };
    Weight radius = 0;
    for (const Watch& watch : watches_.out(node)) radius = std::max(radius, radius_for(watch));
    if (radius == 0) continue;
    paths_.run(active_, state.trail().uppers(), source, radius);
    budget -= static_cast<std::int64_t>(paths_.work());
    for (const Watch& watch : watches_.out(node)) {
      if (paths_.reduced(watch.to) < radius_for(watch)) refuted.push_back(watch.refutation);
    }
  }
  return std::all_of(refuted.begin(), refuted.end(),
                     [&](Literal each) { return state.set(each, Source::Decision, 0); });
}

}  // namespace utvpi::detail::learning
