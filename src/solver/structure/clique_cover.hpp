// Finds the machines behind pairwise disjunctions, by greedily covering the graph of those with cliques.
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "engine/interruption.hpp"
#include "solver/model/literal.hpp"

namespace utvpi::detail::solver {

class CliqueCover {
 public:
  using Clique = std::vector<std::uint32_t>;
  struct Neighbour {
    std::uint32_t other;
    Weight gap;  // between the starts, if `other` comes second
    bool covered = false;
  };

  explicit CliqueCover(std::size_t tasks) : neighbours(tasks), place_(tasks, kOutside) {}

  /// A maximal clique with both tasks, which takes their neighbours in the order of the lists. Two tasks for
  /// which `are_ordered` holds need no disjunction.
  Clique grow(std::uint32_t seed, std::uint32_t partner,
              const std::function<bool(std::uint32_t, std::uint32_t)>& are_ordered = {}) {
    Clique members;
    Clique candidates{seed, partner};
    for (const std::uint32_t task : {seed, partner}) {
      for (const Neighbour& each : neighbours[task]) candidates.push_back(each.other);
    }
    while (!candidates.empty()) {
      const std::uint32_t member = members.emplace_back(candidates.front());
      count(neighbours[member].size());
      interruption_point(candidates.size());
      for (const Neighbour& each : neighbours[member]) place_[each.other] = 0;
      std::erase_if(candidates, [&](std::uint32_t other) {
        return other == member || (place_[other] == kOutside && !(are_ordered && are_ordered(member, other)));
      });
      for (const Neighbour& each : neighbours[member]) place_[each.other] = kOutside;
    }
    return members;
  }

  /// Marks the disjunctions within the clique as covered, and calls `visit(first, second, gap)` for each of
  /// their sides, with the places of the tasks in the clique.
  template <class Visit>
  void cover(const Clique& members, Visit&& visit) {
    for (std::uint32_t place = 0; place < members.size(); ++place) place_[members[place]] = place;
    for (const std::uint32_t member : members) {
      count(neighbours[member].size());
      for (Neighbour& each : neighbours[member]) {
        if (place_[each.other] == kOutside) continue;
        each.covered = true;
        visit(place_[member], place_[each.other], each.gap);
      }
    }
    for (const std::uint32_t member : members) place_[member] = kOutside;
  }

  std::vector<std::vector<Neighbour>> neighbours;  // by task; a disjunction is in the lists of both
  std::int64_t work = 0;

 private:
  static constexpr std::uint32_t kOutside = UINT32_MAX;

  void count(std::size_t steps) {
    work += static_cast<std::int64_t>(steps);
    interruption_point(1 + steps);
  }

  std::vector<std::uint32_t> place_;  // by task, while a clique is in hand
};

}  // namespace utvpi::detail::solver
