// Finds the machines behind pairwise orderings: cliques of tasks in which every pair is ordered.
#include <algorithm>
#include <numeric>

#include "learning/problem.hpp"

namespace utvpi::detail::learning {
namespace {

class CliqueFinder {
 public:
  explicit CliqueFinder(const Problem& problem)
      : rivals_(problem.node_count()), hits_(problem.node_count()), member_(problem.node_count()) {
    for (const Ordering& each : find_orderings(problem)) {
      rivals_[each.first].push_back({each.second, each.first_duration, each.second_duration});
      rivals_[each.second].push_back({each.first, each.second_duration, each.first_duration});
      budget_ += kWorkPerPair;
    }
    // Long tasks first, because a machine prunes by its load.
    for (std::vector<Rival>& list : rivals_) {
      std::sort(list.begin(), list.end(), [](const Rival& a, const Rival& b) {
        return std::pair(a.node, a.own_duration) < std::pair(b.node, b.own_duration);
      });
      list.erase(std::unique(list.begin(), list.end(),
                             [](const Rival& a, const Rival& b) { return a.node == b.node; }),
                 list.end());
      std::stable_sort(list.begin(), list.end(),
                       [](const Rival& a, const Rival& b) { return a.duration > b.duration; });
    }
  }

  /// Marks the pairs within a machine as covered.
  void cover(const Machine& machine) {
    each_inner_pair(machine, [](std::size_t /*index*/, Rival& rival) { rival.covered = true; });
  }

  std::vector<Machine> find() {
    std::vector<Machine> found;
    for (Node node = 0; node < rivals_.size(); ++node) {
      for (const Rival& rival : rivals_[node]) {
        if (rival.covered || budget_ <= 0) continue;
        Machine machine = grow(node, rival.node);
        each_inner_pair(machine, [&](std::size_t index, Rival& inner) {
          inner.covered = true;
          Weight& duration = machine.operations[index].duration;
          duration = std::min(duration, inner.own_duration);
        });
        if (machine.operations.size() > 2) found.push_back(std::move(machine));
      }
    }
    return found;
  }

 private:
  static constexpr std::int64_t kWorkPerPair = 200;

  struct Rival {
    Node node;
    Weight own_duration;  // the gap when the list's owner goes first
    Weight duration;
    bool covered = false;
  };

  template <class Visit>
  void each_inner_pair(const Machine& machine, Visit&& visit) {
    for (const Machine::Operation& each : machine.operations) member_[each.start] = true;
    for (std::size_t index = 0; index < machine.operations.size(); ++index) {
      for (Rival& rival : rivals_[machine.operations[index].start]) {
        if (member_[rival.node]) visit(index, rival);
      }
    }
    for (const Machine::Operation& each : machine.operations) member_[each.start] = false;
  }

  Machine grow(Node seed, Node partner) {
    Machine machine;
    const auto take = [&](Node node) {
      machine.operations.push_back({node, std::numeric_limits<Weight>::max(), kTrue});
      for (const Rival& rival : rivals_[node]) ++hits_[rival.node];
      budget_ -= static_cast<std::int64_t>(rivals_[node].size());
    };
    take(seed);
    take(partner);
    for (const Rival& rival : rivals_[seed]) {
      if (hits_[rival.node] == machine.operations.size()) take(rival.node);
    }
    for (const Machine::Operation& each : machine.operations) {
      for (const Rival& rival : rivals_[each.start]) hits_[rival.node] = 0;
    }
    return machine;
  }

  std::vector<std::vector<Rival>> rivals_;
  std::vector<std::uint32_t> hits_;  // how many members of the growing clique each task is ordered with
  std::vector<bool> member_;
  std::int64_t budget_ = 0;
};

Weight load(const Machine& machine) {
  return std::accumulate(machine.operations.begin(), machine.operations.end(), Weight{0},
                         [](Weight sum, const Machine::Operation& each) { return sum + each.duration; });
}

}  // namespace

void find_machines(Problem& problem) {
  CliqueFinder finder(problem);
  for (const Machine& machine : problem.machines) finder.cover(machine);
  std::vector<Machine> found = finder.find();
  std::stable_sort(found.begin(), found.end(),
                   [](const Machine& a, const Machine& b) { return load(a) > load(b); });

  // Cliques of a project overlap heavily. The fullest few through each task give nearly all the pruning.
  constexpr int kMachinesPerTask = 2;
  std::vector<int> machines_with(problem.node_count());
  for (Machine& machine : found) {
    const auto fresh = std::count_if(
        machine.operations.begin(), machine.operations.end(),
        [&](const Machine::Operation& each) { return machines_with[each.start] < kMachinesPerTask; });
    if (2 * static_cast<std::size_t>(fresh) < machine.operations.size()) continue;
    for (const Machine::Operation& each : machine.operations) ++machines_with[each.start];
    problem.machines.push_back(std::move(machine));
  }
}

}  // namespace utvpi::detail::learning
