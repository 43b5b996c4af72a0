// Frees variables that are near each other in the constraint graph. Dijkstra's algorithm spreads from a
// random one. A constraint's length is random, and greater for a large one, which says little about any two
// members.
#include <limits>

#include "engine/heap.hpp"
#include "solver/lns/neighbourhood.hpp"

namespace utvpi::detail::solver {

std::vector<double> constraint_walk(Selection<VariableCandidate>& selection) {
  constexpr double kUnreached = std::numeric_limits<double>::max();
  constexpr std::int64_t kWorkPerMember = 8;
  const ConstraintGraph& graph = selection.constraint_graph();
  std::vector<bool> is_candidate(graph.constraints_of.size());
  for (const VariableCandidate& each : selection.candidates) is_candidate[each.variable] = true;
  std::vector<double> distances(is_candidate.size(), kUnreached);
  std::vector<bool> is_crossed(graph.members.size());
  Heap<double> frontier;
  frontier.grow_to(distances.size());
  frontier.lower_to(selection.any_candidate().variable, 0);

  double missing = selection.size * static_cast<double>(selection.candidates.size());
  while (missing > 0 && !frontier.empty()) {
    interruption_point();
    const auto [distance, variable] = frontier.pop();
    distances[variable] = distance;
    missing -= is_candidate[variable] ? 1 : 0;
    for (const std::uint32_t constraint : graph.constraints_of[variable]) {
      if (is_crossed[constraint]) continue;
      is_crossed[constraint] = true;
      const std::vector<std::uint32_t>& members = graph.members[constraint];
      selection.work += kWorkPerMember * std::ssize(members);
      const auto longest = static_cast<double>(members.size() + graph.constraints_of[variable].size());
      const double reached = distance + longest * selection.any_fraction();
      for (const std::uint32_t member : members) {
        if (distances[member] == kUnreached && (!frontier.contains(member) || reached < frontier.key(member)))
          frontier.lower_to(member, reached);
      }
    }
  }
  return selection.distances([&](const VariableCandidate& each) { return distances[each.variable]; });
}

}  // namespace utvpi::detail::solver
