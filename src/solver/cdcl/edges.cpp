#include "solver/cdcl/edges.hpp"

#include <algorithm>

#include "engine/reduction.hpp"

namespace utvpi::detail::solver {

Edges::Edges(const Problem& problem, State& state, const PathLimits& limits)
    : problem_(problem), state_(state), limits_(limits) {
  std::vector<Inequality> always;
  std::vector<Conditional> conditional;
  for (const auto& [guard, inequality] : problem.edges) {
    interruption_point();
    if (problem.holds(guard)) always.push_back(inequality);
    if (problem.open(guard)) conditional.push_back({inequality, guard.node, false});
  }
  build(always, std::move(conditional));
}

void Edges::build(const std::vector<Inequality>& always, std::vector<Conditional> conditional) {
  graph_.reset();
  const std::size_t nodes = state_.root().node_count();
  network_.emplace(nodes, nodes, always, std::move(conditional));
  graph_.emplace(*network_, limits_);
  usage_.assign(nodes / 2, 0);
  for (const Conditional& edge : network_->edges()) {
    interruption_point();
    usage_[variable_of(edge.inequality.p)] |= kEnd;
    usage_[variable_of(edge.inequality.q)] |= kEnd;
    if (edge.guard != kNoGuard) usage_[variable_of(edge.guard)] |= kGuard;
  }
}

bool Edges::load() { return graph_->load(*this); }

bool Edges::close() {
  bool complete = false;
  return graph_->close(*this, complete);
}

bool Edges::admit() {
  simplify();
  return load() && close();
}

void Edges::simplify() {
  std::vector<Inequality> always;
  std::vector<Conditional> conditional;
  const auto classify = [&](const Conditional& edge) {
    interruption_point();
    const auto [p, q, d] = edge.inequality;
    if (state_.upper(p) + state_.upper(q) <= d) return;
    if (state_.holds(literal_of(edge.guard))) always.push_back(edge.inequality);
    if (state_.open(literal_of(edge.guard))) conditional.push_back(edge);
  };
  for (const Conditional& edge : network_->edges()) classify(edge);
  for (const Conditional& edge : std::exchange(added_, {})) classify(edge);
  drop_bypassed(problem_.node_count(), always);
  earlier_ = {work(), followed(), unfollowed()};
  limits_.opening = graph_->credit();
  build(always, std::move(conditional));
}

void Edges::backtrack(std::uint32_t level) {
  graph_->abandon();
  graph_->undo(checkpoints_[level]);
  checkpoints_.resize(level);
}

bool Edges::propagate() {
  for (const Trail<Weight, Reason>& trail = state_.trail(); head_ < trail.size(); ++head_) {
    const State::Event& event = trail.event(head_);
    const std::uint8_t usage = usage_[variable_of(event.node)];
    const Source source = event.reason.source;
    const bool own = source == Source::Arc || source == Source::Refuted || source == Source::Paths;
    if ((usage & kEnd) != 0 && !own) graph_->lowered(event.node, event.before - event.after);
    if ((usage & kGuard) != 0 && !graph_->decided(event.node)) graph_->assume(event.node);
  }
  return graph_->propagate(*this);
}

bool Edges::tighten(Node node) {
  const std::int64_t before = graph_->work();
  const bool consistent = graph_->tighten(*this, node);
  interruption_point(graph_->work() - before);
  return consistent;
}

// A negative cycle is a conflict among its guards alone, whatever the bounds.
bool Edges::cycle(Node from, const TaggedArc& arc) {
  because_.assign({guard(arc.tag)});
  while (from != arc.to) {
    const std::uint32_t tag = state_.trail().event(state_.trail().latest(from)).reason.index;
    because_.push_back(guard(tag));
    from = network_->tail_of(tag);
  }
  return state_.fail(because_);
}

bool Edges::set_by_paths(Literal literal, PathTags paths) {
  because_.clear();
  for (const std::uint32_t tag : paths) {
    if (guard(tag) != kTrue) because_.push_back(guard(tag));
  }
  return state_.set(literal, because_, Source::Paths);
}

void Edges::explain_refutation(const State::Past& past, Guard guard, Node end, Literals& because) const {
  const Weight own = past.upper(end);
  const std::span<const Conditional> edges = network_->guarded(guard);
  for (const Conditional& edge : edges) {
    const auto [p, q, sum] = edge.inequality.negated();
    const Node other = p == end ? q : p;
    if (edges.size() > 1 && ((p != end && q != end) || own + past.upper(other) > sum)) continue;
    // The conflict depends on the latest change of `end` anyway, so weaken the other end's bound first.
    const Weight other_bound = std::min(sum - own, state_.root().upper(other));
    because.insert(because.end(), {at_most(other, other_bound), at_most(end, sum - other_bound)});
    return;
  }
}

Wide Edges::room(Literal guard) const {
  Wide least = std::numeric_limits<Weight>::max();
  for (const Conditional& edge : network_->guarded(guard.node)) {
    const auto [p, q, d] = edge.inequality;
    least = std::min(least, Wide{d} - state_.lower(p) - state_.lower(q));
  }
  return least;
}

}  // namespace utvpi::detail::solver
