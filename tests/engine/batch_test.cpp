#include "engine/batch.hpp"

#include <gtest/gtest.h>

#include <random>

#include "engine/graph.hpp"

namespace utvpi::detail {
namespace {

/// Counts the lists read, which measures work without a clock.
struct CountingGraph {
  Graph<PackedArc> graph;
  mutable std::size_t arcs_read = 0;

  [[nodiscard]] std::size_t node_count() const { return graph.node_count(); }
  [[nodiscard]] std::span<const PackedArc> out(Node from) const {
    arcs_read += 1 + graph.out(from).size();
    return graph.out(from);
  }
};

bool plain_bellman_ford(const Graph<PackedArc>& graph, std::vector<Weight>& label) {
  for (std::size_t pass = 0; pass <= graph.node_count(); ++pass) {
    const std::vector<Weight> before = label;
    for (Node from = 0; from < graph.node_count(); ++from) {
      for (const PackedArc& arc : graph.out(from)) {
        label[arc.to] = std::min(label[arc.to], label[from] + arc.weight);
      }
    }
    if (label == before) return true;
  }
  return false;
}

Weight cycle_weight(const Graph<PackedArc>& graph, const std::vector<Node>& cycle) {
  Weight total = 0;
  for (std::size_t step = 0; step < cycle.size(); ++step) {
    Weight least = 1'000'000;
    for (const PackedArc& arc : graph.out(cycle[step])) {
      if (arc.to == cycle[(step + 1) % cycle.size()]) least = std::min<Weight>(least, arc.weight);
    }
    total += least;
  }
  return total;
}

TEST(Settle, AgreesWithPlainBellmanFord) {
  for (unsigned seed = 0; seed < 1500; ++seed) {
    std::mt19937 random(seed);
    const std::size_t nodes = random() % (seed % 10 == 0 ? 150 : 12);
    Graph<PackedArc> graph(nodes);
    std::vector<Weight> hidden(nodes);
    std::vector<Weight> label(nodes);
    for (Weight& value : hidden) value = static_cast<Weight>(random() % 1000);
    for (Weight& value : label) value = static_cast<Weight>(random() % 50);
    for (std::size_t arcs = random() % (4 * nodes + 1); arcs > 0; --arcs) {
      const Node from = random() % nodes;
      const Node to = random() % nodes;
      graph.add(from, {hidden[to] - hidden[from] + static_cast<Weight>(random() % 20) - seed % 3, to});
    }
    std::vector<Weight> expected = label;
    std::vector<Node> cycle;
    const bool settled = settle(graph, label, cycle);
    ASSERT_EQ(settled, plain_bellman_ford(graph, expected)) << "seed " << seed;
    ASSERT_TRUE(settled ? label == expected : cycle_weight(graph, cycle) < 0) << "seed " << seed;
  }
}

TEST(Settle, ReadsShuffledChainsAndLayersAFewTimes) {
  constexpr Node kNodes = 20'000;
  for (const Node width : {1, 8}) {
    for (const Weight back : {0, 2'000'000, -1}) {
      std::mt19937 random(width);
      std::vector<Node> name(kNodes);
      std::iota(name.begin(), name.end(), 0);
      std::shuffle(name.begin(), name.end(), random);
      CountingGraph counting{Graph<PackedArc>(kNodes)};
      for (Node from = 0; from + 1 < kNodes; ++from) {
        for (Node arc = 0; arc < width; ++arc) {
          const Node to = std::min<Node>(kNodes - 1, from + 1 + random() % (width * width));
          counting.graph.add(name[from], {-1 - static_cast<Weight>(random() % 100), name[to]});
        }
        if (back > 0) counting.graph.add(name[from + 1], {back, name[from]});
      }
      if (back < 0) counting.graph.add(name.back(), {back, name.front()});
      std::vector<Weight> label(kNodes);
      EXPECT_EQ(settle(counting, label), back >= 0);
      EXPECT_LT(counting.arcs_read, 40 * kNodes * (width + 2)) << width << ' ' << back;
    }
  }
}

TEST(Parity, AgreesWithEnumeration) {
  int conflicts = 0;
  for (unsigned seed = 0; seed < 4000; ++seed) {
    std::mt19937 random(seed);
    Graph<TaggedArc> graph(6);
    std::vector<Inequality> all;
    for (int count = 0; count < 7; ++count) {
      const Inequality next{Node(random() % 6), Node(random() % 6), static_cast<Weight>(random() % 3) - 1};
      graph.add(opposite(next.q), {next.d, next.p, 0});
      graph.add(opposite(next.p), {next.d, next.q, 0});
      all.push_back(next);
    }
    std::vector<Weight> potential(6);
    if (!settle(graph, potential)) continue;
    const auto solves = [&](const std::vector<Weight>& values) {
      const auto value = [&](Node node) { return values[variable_of(node)] * (is_minus(node) ? -1 : 1); };
      return std::all_of(all.begin(), all.end(),
                         [&](Inequality c) { return value(c.p) + value(c.q) <= c.d; });
    };
    if (find_parity_conflict(graph, potential)) {
      ++conflicts;
      for (int code = 0; code < 729; ++code)
        ASSERT_FALSE(solves({code % 9 - 4, code / 9 % 9 - 4, code / 81 - 4}));
    } else {
      ASSERT_TRUE(solves(integer_solution(graph, potential))) << "seed " << seed;
    }
  }
  EXPECT_GT(conflicts, 10);
}

}  // namespace
}  // namespace utvpi::detail
