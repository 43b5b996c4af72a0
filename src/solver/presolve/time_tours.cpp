// If each arc i -> j of a circuit implies time(i) + length <= time(j), its nodes are tasks on one machine
// with setups. Of any two, one follows the other by at least the shortest path between them.
#include <algorithm>
#include <map>
#include <numeric>

#include "solver/constraints/circuit.hpp"
#include "solver/presolve/presolve.hpp"
#include "solver/structure/orderings.hpp"

namespace utvpi::detail::solver {
namespace {

/// earlier + length <= later.
struct StepLag {
  Node earlier;
  Node later;
  Weight length;
};
using StepLags = std::multimap<Node, StepLag>;  // by guard

class TimedTour {
 public:
  TimedTour(Problem& problem, const Tour& tour, const StepLags& lags)
      : problem_(problem),
        tour_(tour),
        times_(tour.size(), kNoNode),
        lengths_(tour.size(), std::vector<Weight>(tour.size(), kValueLimit)) {
    each_step([&](std::uint32_t from, std::uint32_t /*to*/, Literal taken) {
      if (const auto lag = lags.lower_bound(taken.node); lag != lags.end() && lag->first == taken.node)
        times_[from] = lag->second.earlier;
    });
    each_step([&](std::uint32_t from, std::uint32_t to, Literal taken) {
      const auto [first, last] = lags.equal_range(taken.node);
      const auto lag = std::find_if(first, last, [&](const auto& each) {
        return each.second.earlier == times_[from] && each.second.later == times_[to];
      });
      lengths_[from][to] = lag == last || !problem.open(taken) ? 0 : lag->second.length;
    });
  }

  void order(PairOrderer& orderer) {
    const std::vector<std::uint32_t> nodes = without_depot();
    for (const std::uint32_t from : nodes) {
      const auto takes_no_time = [&](std::uint32_t to) { return lengths_[from][to] == 0; };
      if (times_[from] == kNoNode || std::ranges::any_of(nodes, takes_no_time)) return;
    }
    // Floyd-Warshall.
    for (const std::uint32_t via : nodes) {
      interruption_point(nodes.size() * nodes.size());
      for (const std::uint32_t from : nodes) {
        for (const std::uint32_t to : nodes)
          lengths_[from][to] = std::min(lengths_[from][to], lengths_[from][via] + lengths_[via][to]);
      }
    }
    std::vector<Task> tasks;
    for (const std::uint32_t from : nodes) {
      Weight shortest = kValueLimit;
      for (const std::uint32_t to : nodes) {
        if (to < from) orderer.separate(task(from, lengths_[from][to]), task(to, lengths_[to][from]), true);
        if (to != from) shortest = std::min(shortest, lengths_[from][to]);
      }
      if (shortest < kValueLimit) tasks.push_back(task(from, shortest));
    }
    orderer.add_machine(tasks);
  }

 private:
  template <class Visit>
  void each_step(Visit visit) const {
    for (std::uint32_t node = 0; node < tour_.size(); ++node) {
      for (const auto& [other, taken] : tour_.steps[0][node]) {
        if (!problem_.holds(!taken)) visit(node, other, taken);
      }
    }
  }

  // The depot, where time starts again, is taken to be the node with most arcs of no length.
  [[nodiscard]] std::vector<std::uint32_t> without_depot() const {
    std::vector<std::size_t> instant(tour_.size());  // by node
    each_step([&](std::uint32_t from, std::uint32_t to, Literal /*taken*/) {
      for (const std::uint32_t end : {from, to}) instant[end] += lengths_[from][to] == 0 ? 1 : 0;
    });
    std::vector<std::uint32_t> nodes(tour_.size());
    std::iota(nodes.begin(), nodes.end(), 0);
    nodes.erase(nodes.begin() + (std::ranges::max_element(instant) - instant.begin()));
    return nodes;
  }

  Task task(std::uint32_t node, Weight duration) {
    const auto [known, fresh] = constants_.try_emplace(duration);
    if (fresh) known->second = problem_.constant(duration);
    return {times_[node], known->second, kZero, tour_.visited[node]};
  }

  Problem& problem_;
  const Tour& tour_;
  std::vector<Node> times_;                   // at which each node's steps begin
  std::vector<std::vector<Weight>> lengths_;  // kValueLimit where there is no way
  std::map<Weight, Node> constants_;
};

}  // namespace

void time_tours(Problem& problem, const Parameters& parameters) {
  const std::vector<NoSubtours*> circuits = problem.all<NoSubtours>();
  if (circuits.empty()) return;
  StepLags lags;
  for (const auto& [guard, inequality] : problem.edges) {
    interruption_point();
    const auto [p, q, d] = inequality;
    if (guard != kTrue && d < 0 && is_minus(p) != is_minus(q))
      lags.emplace(guard.node, is_minus(q) ? StepLag{p, opposite(q), -d} : StepLag{q, opposite(p), -d});
  }
  PairOrderer orderer(problem);
  for (const NoSubtours* circuit : circuits) {
    if (circuit->tour().size() <= parameters.most_timed_nodes)
      TimedTour(problem, circuit->tour(), lags).order(orderer);
  }
}

}  // namespace utvpi::detail::solver
