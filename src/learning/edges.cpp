#include "learning/edges.hpp"

#include <algorithm>
#include <numeric>

#include "engine/batch.hpp"
#include "engine/relax.hpp"
#include "engine/sign_classes.hpp"

namespace utvpi::detail::learning {

Edges::Edges(const Problem& problem)
    : edges_(problem.edges),
      first_edge_(problem.node_count() + 1),
      active_(problem.node_count()),
      watches_(problem.node_count()),
      sign_class_(problem.node_count()),
      in_graph_(problem.node_count() / 2),
      follows_paths_(problem.machines.empty() && problem.cumulatives.empty()) {
  last_refuted_.resize(follows_paths_ ? problem.node_count() / 2 : 0);
  parent_arc_.fill(std::vector<std::uint32_t>(problem.node_count()));
  std::erase_if(edges_, [&](const Edge& edge) { return problem.holds(!edge.guard); });
  for (Edge& edge : edges_) {
    if (problem.holds(edge.guard)) edge.guard = kTrue;
  }
  std::stable_sort(edges_.begin(), edges_.end(),
                   [](const Edge& a, const Edge& b) { return a.guard.node < b.guard.node; });

  SignClasses classes(problem.node_count());
  std::vector<std::uint32_t> degree(problem.node_count());
  std::vector<std::uint32_t> watch_count(problem.node_count());
  for (const auto& [guard, inequality] : edges_) {
    ++first_edge_[guard.node + 1];
    classes.join(inequality.p, inequality.q);
    for (const Node node : {opposite(inequality.p), opposite(inequality.q)}) {
      ++degree[node];
      in_graph_[variable_of(node)] = true;
      watch_count[node] += guard == kTrue ? 0 : 1;
    }
  }
  std::partial_sum(first_edge_.begin(), first_edge_.end(), first_edge_.begin());
  for (Node node = 0; node < sign_class_.size(); ++node) sign_class_[node] = classes.find(node);

  active_.reserve(degree);
  watches_.reserve(watch_count);
  for (std::uint32_t arc = 0; arc < 2 * edges_.size(); ++arc) {
    const auto& [guard, inequality] = edges_[arc / 2];
    if (guard == kTrue) {
      active_.add_permanent(tail(arc), arc_of(arc));
    } else {
      watches_.add_permanent(tail(arc), {inequality.d, opposite(head(arc)), arc, !guard});
    }
  }
  lowered_.grow_to(problem.node_count());
}

bool Edges::load(State& state) {
  std::vector<Weight> labels(state.trail().uppers(), state.trail().uppers() + active_.node_count());
  if (!settle(active_, labels) || find_parity_conflict(active_, labels)) return false;
  for (Node node = 0; node < labels.size(); ++node) {
    if (!state.set(at_most(node, labels[node]), Source::Decision, 0)) return false;
  }
  for (Node node = 0; node < labels.size(); ++node) {
    if (!scan_watches(state, node)) return false;
  }
  return true;
}

void Edges::backtrack(std::uint32_t level) {
  active_.undo(checkpoints_[level]);
  checkpoints_.resize(level);
}

void Edges::rewind(EventIndex size) {
  head_ = std::min(head_, size);
  scan_head_ = std::min(scan_head_, size);
}

bool Edges::push_bounds(State& state, Node new_tail) {
  return relax(active_, state.trail().uppers(), lowered_,
               [&](Node /*from*/, const TaggedArc& arc, Weight value) {
                 return arc.to == new_tail ? fail_on_cycle(state, arc.tag)
                                           : state.set(at_most(arc.to, value), Source::Arc, arc.tag);
               });
}

// The guards alone conflict, whatever the bounds.
bool Edges::fail_on_cycle(State& state, std::uint32_t last_arc) {
  because_.clear();
  for (std::uint32_t arc = last_arc;;
       arc = state.trail().event(state.trail().latest(tail(arc))).reason.index) {
    because_.push_back(edges_[arc / 2].guard);
    if (tail(arc) == head(last_arc)) return state.fail(because_);
  }
}

bool Edges::activate(State& state, std::uint32_t edge) {
  const auto [p, q, d] = edges_[edge].inequality;
  if (state.upper(p) + state.upper(q) <= d) return true;
  for (const std::uint32_t arc : {2 * edge, 2 * edge + 1}) {
    const Node to = arc % 2 == 0 ? p : q;
    const Node from = opposite(arc % 2 == 0 ? q : p);
    active_.add(from, {d, to, arc});
    const Weight value = state.upper(from) + d;
    const Weight drop = state.upper(to) - value;
    if (drop <= 0) continue;
    if (!state.set(at_most(to, value), Source::Arc, arc)) return false;
    lowered_.lower_by(to, drop);
    if (!push_bounds(state, from)) return false;
  }
  return !follows_paths_ || path_debt_ > work_ || implied_by_paths(state, edge) ||
         refute_through(state, edge);
}

bool Edges::scan_watches(State& state, Node node) {
  const int* upper = state.trail().uppers();
  const Weight own = upper[node];
  const std::span<const Watch> watches = watches_.out(node);
  work_ += 8 + static_cast<std::int64_t>(watches.size());
  for (const Watch& watch : watches) {
    // One branch on both tests, because each alone is a coin toss.
    const bool refuted = own + upper[watch.to] + watch.weight < 0;
    const bool known = upper[watch.refutation.node] <= watch.refutation.value;
    if (static_cast<int>(refuted) > static_cast<int>(known) &&
        !state.set(watch.refutation, Source::Refuted, watch.arc)) {
      return false;
    }
  }
  return true;
}

bool Edges::propagate(State& state) {
  const Trail<int, Reason>& trail = state.trail();
  const EventIndex begin = std::exchange(head_, trail.size());
  const EventIndex end = head_;
  // A new arc needs the bounds at their fixpoint, so bounds go first.
  for (EventIndex index = begin; index < end; ++index) {
    const State::Event& event = trail.event(index);
    if (event.reason.source != Source::Arc && !active_.out(event.node).empty()) {
      lowered_.lower_by(event.node, Weight{event.before} - event.after);
    }
  }
  if (!push_bounds(state, kNoNode)) return false;
  for (EventIndex index = begin; index < end; ++index) {
    const Node node = trail.event(index).node;
    for (std::uint32_t edge = first_edge_[node]; edge < first_edge_[node + 1]; ++edge) {
      if (!activate(state, edge)) return false;
    }
  }
  for (const EventIndex last = trail.size(); scan_head_ < last; ++scan_head_) {
    const State::Event& event = trail.event(scan_head_);
    if (state.upper(event.node) == event.after && !scan_watches(state, event.node)) return false;
  }
  return true;
}

void Edges::explain_refutation(const State& state, std::uint32_t arc, EventIndex moment,
                               Literals& because) const {
  const Node scanned = tail(arc);
  const Node other = opposite(head(arc));
  const Weight sum = -edges_[arc / 2].inequality.d - 1;
  // The scanned bound's latest change is needed anyway, so the slack goes to the other bound first.
  const Weight other_bound =
      std::min(sum - state.trail().upper_before(scanned, moment), state.root_upper(other));
  because.push_back(at_most(other, other_bound));
  because.push_back(at_most(scanned, sum - other_bound));
}

Weight Edges::room(const State& state, Literal guard) const {
  Weight least = std::numeric_limits<Weight>::max();
  for (std::uint32_t edge = first_edge_[guard.node]; edge < first_edge_[guard.node + 1]; ++edge) {
    const auto [p, q, d] = edges_[edge].inequality;
    least = std::min(least, d - state.lower(p) - state.lower(q));
  }
  return least;
}

}  // namespace utvpi::detail::learning
