#include "solver/cdcl/creep/runaway.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "engine/components.hpp"
#include "solver/cdcl/inference.hpp"

namespace utvpi::detail::solver {
namespace {

/// Whether the event's node has changed a few times before, from `first` on.
bool recurs(const State& state, EventIndex index, EventIndex first) {
  constexpr int kLaps = 3;
  for (int lap = 0; lap < kLaps && index >= first; ++lap) index = state.trail().event(index).previous;
  return index >= first;
}

std::vector<LinearRow> rows_of(const Inference& inference, const Constraint& constraint) {
  return constraint.rows_within([&](Node node) { return inference.state.upper(node); });
}

// The graph refutes a cycle of edges alone, so a runaway needs a sum or a product.
bool has_recurring_sum(const Inference& inference, EventIndex first) {
  for (EventIndex index = inference.state.trail().size(); index-- > first;) {
    interruption_point();
    const Reason reason = inference.state.trail().event(index).reason;
    if (reason.source == Source::Deferred && recurs(inference.state, index, first) &&
        !rows_of(inference, inference.propagators.behind(reason.index)).empty())
      return true;
  }
  return false;
}

/// Has a vertex for each bound that recurs, and one for each row that moved such a bound. Arcs lead from a
/// row to the bounds that it moved, and to it from the bounds that it reads.
class DependencyGraph {
 public:
  DependencyGraph(const Inference& inference, EventIndex first) : inference_(inference) {
    constexpr std::int64_t kEventsPerOther = 8;
    std::vector<EventIndex> others;
    for (EventIndex index = first; index < inference.state.trail().size(); ++index) {
      interruption_point();
      recurs(inference.state, index, first) ? add_event(index) : others.push_back(index);
    }
    // If the other events are few, they may be a slower cycle that would set this one off again after a jump.
    if (kEventsPerOther * std::ssize(others) > inference.state.trail().size() - first) others.clear();
    for (const EventIndex index : others) add_event(index);
    for (Node vertex = 0; vertex < vertices_.size(); ++vertex) {
      for (const Summand& term : vertices_[vertex].row.sum) {
        interruption_point();
        const auto bound = bounds_.find(opposite(term.node));
        if (bound != bounds_.end()) graph_.add_permanent(bound->second, {vertex});
      }
    }
  }

  /// Its strong components. A single row reaches its own fixpoint at once.
  std::vector<Runaway> runaways() && {
    const std::vector<std::uint32_t> component =
        strong_components(graph_, interruptible([](Node /*from*/, Arc /*arc*/) { return true; }));
    std::vector<std::uint32_t> row_count(vertices_.size());
    for (Node vertex = 0; vertex < vertices_.size(); ++vertex)
      row_count[component[vertex]] += vertices_[vertex].node == kNoNode ? 1 : 0;

    std::map<std::uint32_t, Runaway, std::greater<>> found;  // each before those that it pushes
    for (Node vertex = 0; vertex < vertices_.size(); ++vertex) {
      if (row_count[component[vertex]] > 1) add_to(found[component[vertex]], vertices_[vertex]);
    }
    std::vector<Runaway> all;
    for (auto& [number, runaway] : found) {
      // A start and its end push each other a few times whenever other constraints move them.
      constexpr std::int64_t kLeastLaps = 8;
      if (runaway.events < kLeastLaps * std::ssize(runaway.bounds)) continue;
      std::vector<std::uint32_t>& variables = runaway.variables;
      std::sort(variables.begin(), variables.end());
      variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
      all.push_back(std::move(runaway));
    }
    return all;
  }

 private:
  struct Arc {
    Node to;
  };
  struct Vertex {
    Node node = kNoNode;  // unless it is a row
    LinearRow row = {};
    std::int64_t events = 0;
    Node last_row = kNoNode;  // the vertex that last moved the bound
  };

  void add_event(EventIndex index) {
    const State::Event& event = inference_.state.trail().event(index);
    const Node row = row_behind(event);
    if (row == kNoNode) return;
    const auto [known, is_new] = bounds_.try_emplace(event.node);
    if (is_new) known->second = add_vertex({.node = event.node});
    Vertex& bound = vertices_[known->second];
    ++bound.events;
    if (bound.last_row != row) graph_.add_permanent(row, {known->second});
    bound.last_row = row;
  }

  /// kNoNode unless a sum, a product or an edge gave the event.
  Node row_behind(const State::Event& event) {
    const std::uint32_t index = event.reason.index;
    if (event.reason.source == Source::Arc) {
      const auto [known, is_new] = arcs_.try_emplace(index);
      if (is_new) {
        const auto [p, q, d] = inference_.edges.network().edge_of(index).inequality;
        known->second = add_vertex({.row = {{{1, p}, {1, q}}, d, inference_.edges.guard(index)}});
      }
      return known->second;
    }
    if (event.reason.source != Source::Deferred) return kNoNode;
    const Constraint& constraint = inference_.propagators.behind(index);
    const auto [known, is_new] = sums_.try_emplace(&constraint);
    if (is_new) {
      for (LinearRow& row : rows_of(inference_, constraint)) {
        if (inference_.state.holds(row.guard)) known->second.push_back(add_vertex({.row = std::move(row)}));
      }
    }
    for (const Node vertex : known->second) {
      const std::vector<Summand>& sum = vertices_[vertex].row.sum;
      if (known->second.size() == 1 || std::ranges::count(sum, event.node, &Summand::node) > 0) return vertex;
    }
    return kNoNode;
  }

  Node add_vertex(Vertex vertex) {
    vertices_.push_back(std::move(vertex));
    graph_.grow_to(vertices_.size());
    return static_cast<Node>(vertices_.size() - 1);
  }

  void add_to(Runaway& runaway, Vertex& vertex) const {
    interruption_point();
    if (vertex.node == kNoNode) return runaway.rows.push_back(std::move(vertex.row));
    const auto& trail = inference_.state.trail();
    if (runaway.variables.empty() || trail.latest(vertex.node) > trail.latest(runaway.last_moved))
      runaway.last_moved = vertex.node;
    runaway.variables.push_back(variable_of(vertex.node));
    runaway.bounds.push_back(at_least(vertex.node, inference_.state.lower(vertex.node)));
    runaway.events += vertex.events;
  }

  const Inference& inference_;
  std::vector<Vertex> vertices_;
  Graph<Arc> graph_;
  // The vertices, by what they stand for.
  std::unordered_map<Node, Node> bounds_;
  std::unordered_map<std::uint32_t, Node> arcs_;
  std::unordered_map<const Constraint*, std::vector<Node>> sums_;
};

}  // namespace

std::vector<Runaway> find_runaways(const Inference& inference, EventIndex first) {
  if (!has_recurring_sum(inference, first)) return {};
  return DependencyGraph(inference, first).runaways();
}

}  // namespace utvpi::detail::solver
