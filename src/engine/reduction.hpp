// Removes constraints that two others imply.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/graph.hpp"
#include "engine/interruption.hpp"

namespace utvpi::detail {

/// Drops each inequality that a path of two kept ones bypasses, within a budget that is linear in their
/// number. Precedences that are nearly closed under transitivity lose most of their arcs.
inline void drop_bypassed(std::size_t nodes, std::vector<Inequality>& inequalities) {
  constexpr std::size_t kWorkPerInequality = 100;
  constexpr std::uint32_t kNone = UINT32_MAX;
  Graph<TaggedArc> graph(nodes);
  for (std::uint32_t index = 0; index < inequalities.size(); ++index) {
    const auto [p, q, d] = inequalities[index];
    interruption_point();
    graph.add_permanent(opposite(q), {d, p, index});
    graph.add_permanent(opposite(p), {d, q, index});
  }
  std::vector<std::uint8_t> dropped(inequalities.size());
  std::vector<std::uint32_t> direct(nodes,
                                    kNone);  // by head, an inequality with an arc from the node in hand
  std::size_t work = 0;
  for (Node from = 0; from < nodes && work < kWorkPerInequality * inequalities.size(); ++from) {
    for (const TaggedArc& arc : graph.out(from)) direct[arc.to] = arc.tag;
    for (const TaggedArc& first : graph.out(from)) {
      if (dropped[first.tag] != 0) continue;
      work += graph.out(first.to).size();
      interruption_point(graph.out(first.to).size());
      for (const TaggedArc& second : graph.out(first.to)) {
        const std::uint32_t index = direct[second.to];
        if (index == kNone || index == first.tag || index == second.tag || dropped[second.tag] != 0) continue;
        if (first.weight + second.weight <= inequalities[index].d) dropped[index] = 1;
      }
    }
    for (const TaggedArc& arc : graph.out(from)) direct[arc.to] = kNone;
  }
  std::size_t kept = 0;
  for (std::size_t index = 0; index < inequalities.size(); ++index) {
    if (dropped[index] == 0) inequalities[kept++] = inequalities[index];
  }
  inequalities.resize(kept);
}

}  // namespace utvpi::detail
