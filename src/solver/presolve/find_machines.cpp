// Finds the machines behind pairwise disjunctions, by greedily covering the graph of those with cliques.
#include <algorithm>
#include <numeric>

#include "solver/constraints/disjunctive.hpp"
#include "solver/presolve/presolve.hpp"
#include "solver/structure/orderings.hpp"
#include "solver/support/garbage.hpp"

namespace utvpi::detail::solver {
namespace {

using Clique = std::vector<Operation>;

class CliqueFinder {
 public:
  explicit CliqueFinder(const Problem& problem)
      : neighbours_(problem.node_count()), hits_(problem.node_count()), member_(problem.node_count()) {
    for (const Ordering& each : find_orderings(problem)) {
      interruption_point();
      neighbours_[each.first].push_back({each.second, each.first_duration, each.second_duration});
      neighbours_[each.second].push_back({each.first, each.second_duration, each.first_duration});
      budget_ += kWorkPerPair;
    }
    // Long tasks first, because a machine prunes by its load.
    for (std::vector<Neighbour>& list : neighbours_) {
      interruption_point(1 + list.size());
      std::ranges::sort(list, {},
                        [](const Neighbour& each) { return std::pair(each.node, each.own_duration); });
      const auto is_same = [](const Neighbour& a, const Neighbour& b) { return a.node == b.node; };
      list.erase(std::unique(list.begin(), list.end(), is_same), list.end());
      std::ranges::stable_sort(list, std::greater(), &Neighbour::duration);
    }
  }

  /// Marks the pairs within a machine as covered.
  void cover(const Clique& machine) {
    if (budget_ <= 0) return;
    for (const Operation& each : machine) budget_ -= std::ssize(neighbours_[each.start]);
    each_inner_pair(machine, [](std::size_t /*index*/, Neighbour& neighbour) { neighbour.covered = true; });
  }

  std::vector<Clique> find() {
    std::vector<Clique> found;
    for (Node node = 0; node < neighbours_.size(); ++node) {
      for (const Neighbour& neighbour : neighbours_[node]) {
        if (neighbour.covered || budget_ <= 0) continue;
        Clique machine = grow(node, neighbour.node);
        each_inner_pair(machine, [&](std::size_t index, Neighbour& inner) {
          inner.covered = true;
          Weight& duration = machine[index].duration;
          duration = std::min(duration, inner.own_duration);
        });
        if (machine.size() > 2) found.push_back(std::move(machine));
      }
    }
    return found;
  }

 private:
  static constexpr std::int64_t kWorkPerPair = 200;

  struct Neighbour {
    Node node;
    Weight own_duration;  // the gap when the list's owner goes first
    Weight duration;
    bool covered = false;
  };

  template <class Visit>
  void each_inner_pair(const Clique& machine, Visit&& visit) {
    for (const Operation& each : machine) member_[each.start] = true;
    for (std::size_t index = 0; index < machine.size(); ++index) {
      interruption_point(neighbours_[machine[index].start].size());
      for (Neighbour& neighbour : neighbours_[machine[index].start]) {
        if (member_[neighbour.node]) visit(index, neighbour);
      }
    }
    for (const Operation& each : machine) member_[each.start] = false;
  }

  Clique grow(Node seed, Node partner) {
    Clique machine;
    const auto take = [&](Node node) {
      machine.push_back({node, std::numeric_limits<Weight>::max(), kTrue});
      for (const Neighbour& neighbour : neighbours_[node]) ++hits_[neighbour.node];
      budget_ -= static_cast<std::int64_t>(neighbours_[node].size());
    };
    take(seed);
    take(partner);
    for (const Neighbour& neighbour : neighbours_[seed]) {
      if (hits_[neighbour.node] == machine.size()) take(neighbour.node);
    }
    for (const Operation& each : machine) {
      for (const Neighbour& neighbour : neighbours_[each.start]) hits_[neighbour.node] = 0;
    }
    return machine;
  }

  std::vector<std::vector<Neighbour>> neighbours_;
  std::vector<std::uint32_t> hits_;  // how many members of the growing clique each task is ordered with
  std::vector<bool> member_;
  std::int64_t budget_ = 0;
};

Wide load(const Clique& machine) {
  return std::accumulate(machine.begin(), machine.end(), Wide{0},
                         [](Wide sum, const Operation& each) { return sum + each.duration; });
}

}  // namespace

void find_machines(Problem& problem, const Parameters& /*parameters*/) {
  const auto finder = make_disposable<CliqueFinder>(problem);
  for (const Disjunctive* machine : problem.all<Disjunctive>()) finder->cover(machine->operations);
  std::vector<Clique> found = finder->find();
  std::ranges::stable_sort(found, std::greater(), load);

  // In a project the cliques overlap heavily. The heaviest few through each task give nearly all the pruning.
  constexpr int kMachinesPerTask = 2;
  std::vector<int> machines_with(problem.node_count());
  for (Clique& machine : found) {
    const auto fresh = std::ranges::count_if(
        machine, [&](const Operation& each) { return machines_with[each.start] < kMachinesPerTask; });
    if (2 * static_cast<std::size_t>(fresh) < machine.size()) continue;
    for (const Operation& each : machine) ++machines_with[each.start];
    Disjunctive::add_to(problem, std::move(machine));
  }
}

}  // namespace utvpi::detail::solver
