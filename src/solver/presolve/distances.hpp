// Shortest paths over the unconditional edges.
#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "solver/cdcl/problem.hpp"

namespace utvpi::detail::solver {

class Distances {
 public:
  explicit Distances(const Problem& problem)
      : arcs_(problem.node_count()),
        distance_(problem.node_count(), kUnreached),
        queued_(problem.node_count()) {
    for (const auto& [guard, inequality] : problem.edges) {
      interruption_point();
      if (!problem.holds(guard)) continue;
      arcs_[opposite(inequality.q)].emplace_back(inequality.p, inequality.d);
      arcs_[opposite(inequality.p)].emplace_back(inequality.q, inequality.d);
      most_steps_ += kStepsPerEdge;
    }
  }

  /// Bellman-Ford, cut off after linear time, so a distance may be too long. Returns the steps taken.
  std::int64_t measure_from(Node source) {
    for (const Node node : std::exchange(reached_, {source})) distance_[node] = kUnreached;
    distance_[source] = 0;
    std::int64_t steps = 0;
    for (std::deque<Node> waiting{source}; !waiting.empty(); waiting.pop_front()) {
      const Node from = waiting.front();
      queued_[from] = false;
      if (steps > most_steps_) continue;
      interruption_point(1 + arcs_[from].size());
      for (const auto& [to, weight] : arcs_[from]) {
        ++steps;
        const Weight distance = std::max(distance_[from] + weight, -kValueLimit);
        if (distance >= distance_[to]) continue;
        if (distance_[to] == kUnreached) reached_.push_back(to);
        distance_[to] = distance;
        if (!queued_[to]) waiting.push_back(to);
        queued_[to] = true;
      }
    }
    return steps;
  }

  /// A gap for which node + gap <= source.
  [[nodiscard]] std::optional<Weight> lead_of(Node node) const {
    return distance_[node] == kUnreached ? std::nullopt : std::optional(-distance_[node]);
  }

 private:
  static constexpr Weight kUnreached = kValueLimit;
  static constexpr std::int64_t kStepsPerEdge = 40;

  std::vector<std::vector<std::pair<Node, Weight>>> arcs_;
  std::vector<Weight> distance_;
  std::vector<bool> queued_;
  std::vector<Node> reached_;
  std::int64_t most_steps_ = 0;
};

}  // namespace utvpi::detail::solver
