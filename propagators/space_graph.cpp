#include "propagators/space_graph.hpp"

#include <algorithm>

#include "propagators/descent.hpp"

namespace utvpi::detail {

SpaceGraph::SpaceGraph(const PostedNetwork& network)
    : network_(network), graph_(network, network.limits().paths), is_changed_(network.node_count()) {}

bool SpaceGraph::load() {
  if (!graph_.load(*this)) {
    counters_.cycles.add();
    return false;
  }
  const bool consistent = graph_.close(*this, root_exact_);
  root_exact_ = root_exact_ || !network_.any_mixed();
  return consistent;
}

bool SpaceGraph::lower(Node node, Weight bound) {
  const Weight drop = rho_[node] - bound;
  if (drop <= 0) return true;
  if (!store(node, bound)) return false;
  graph_.lowered(node, drop);
  return true;
}

bool SpaceGraph::add(const Inequality& inequality) { return graph_.enter(*this, inequality); }
bool SpaceGraph::fixpoint() { return graph_.propagate(*this); }
bool SpaceGraph::propagate() { return fixpoint() && (suspect_ == kNoNode || tighten_suspect()); }

Weight SpaceGraph::tight_upper(Node node) { return graph_.tight_upper(rho(), node); }
Weight SpaceGraph::tight_upper(Node p, Node q) { return graph_.tight_upper(rho(), p, q); }

bool SpaceGraph::skip_descent(std::int64_t& work) {
  Descent descent(graph_, network_.maxima(), {rho_, network_.node_count()});
  const std::vector<Weight>& bounds = descent.follow();
  work += descent.work();
  for (Node node = 0; node < bounds.size(); ++node) {
    if (bounds[node] < rho_[node]) counters_.jumps.add();
    if (!lower(node, bounds[node])) return false;
  }
  return true;
}

void SpaceGraph::forget_changes() {
  for (const Node node : changed_) is_changed_[node] = 0;
  counters_.bound_updates.add(std::ssize(changed_));
  changed_.clear();
  new_guards_.clear();
}

void SpaceGraph::failed() {
  note_suspect();
  graph_.abandon();
  in_holes_.clear();
  forget_changes();
}

// A variable that keeps failing may be walking, value by value, to a bound that tightening skipped.
void SpaceGraph::note_suspect() {
  if (suspect_ != kNoNode || changed_.empty() || !network_.mixed(changed_.front())) return;
  failures_.resize(network_.node_count() / 2);
  if (++failures_[variable_of(changed_.front())] < network_.limits().failures_before_tightening) return;
  failures_[variable_of(changed_.front())] = 0;
  suspect_ = changed_.front();
  counters_.suspects.add();
}

// It stays a suspect while tightening it fails, so that a parity conflict closes the nodes above too.
bool SpaceGraph::tighten_suspect() {
  for (const Node node : {suspect_, opposite(suspect_)}) {
    if (!graph_.tighten(*this, node) || !fixpoint()) return false;
  }
  suspect_ = kNoNode;
  return true;
}

bool SpaceGraph::blame(Node a, Node b) {
  if (failure_weights_.wanted()) {
    const std::uint32_t boolean = variable_of(graph_.entering_guard());
    const auto integers = static_cast<std::uint32_t>(network_.node_count() / 2);
    failure_weights_.blame(
        variable_of(a), variable_of(b),
        boolean < network_.visible_booleans() ? integers + boolean : FailureWeights::kNobody);
  }
  return false;
}

int SpaceGraph::integer_degree(std::uint32_t variable) const {
  int in_force = -static_cast<int>(network_.surplus()[variable]);
  int open = 0;
  for (const Node node : {plus(variable), minus(variable)}) {
    for (const PackedArc& arc : graph_.out(node))
      in_force += entailed(opposite(node), arc.to, arc.weight) ? 0 : 1;
    for (const Watch& watch : network_.watches(node)) {
      const bool idle = watch.twin || graph_.decided(watch.guard) ||
                        entailed(opposite(node), opposite(watch.to), -watch.least);
      open += idle ? 0 : 1;
    }
  }
  return std::max(in_force, 0) + open;
}

int SpaceGraph::boolean_degree(std::uint32_t boolean) const {
  int open = 0;
  for (const Guard guard : {plus(boolean), minus(boolean)}) {
    for (const auto& [inequality, ignored, twin] : network_.guarded(guard)) {
      open += twin || entailed(inequality.p, inequality.q, inequality.d) ? 0 : 1;
    }
  }
  return open;
}

void SpaceGraph::add_remaining(Constraints& constraints) const {
  constraints.maxima.insert(constraints.maxima.end(), network_.maxima().begin(), network_.maxima().end());
  constraints.surplus.resize(constraints.integers);
  for (std::size_t variable = 0; variable < network_.surplus().size(); ++variable) {
    constraints.surplus[variable] += network_.surplus()[variable];
  }
  for (Node from = 0; from < network_.node_count(); ++from) {
    for (const PackedArc& arc : graph_.out(from)) {
      if (arc.to < opposite(from)) constraints.always.push_back({arc.to, opposite(from), arc.weight});
    }
  }
  for (std::uint32_t boolean = 0; boolean < network_.boolean_count(); ++boolean) {
    if (graph_.decided(plus(boolean))) continue;
    const auto when_true = network_.guarded(plus(boolean));
    const auto when_false = network_.guarded(minus(boolean));
    if (boolean >= network_.visible_booleans()) {
      constraints.either.emplace_back(when_true.front().inequality, when_false.front().inequality);
    } else {
      constraints.conditional.insert(constraints.conditional.end(), when_true.begin(), when_true.end());
      constraints.conditional.insert(constraints.conditional.end(), when_false.begin(), when_false.end());
    }
  }
}

}  // namespace utvpi::detail
