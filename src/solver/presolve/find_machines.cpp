// Gives edge finding to the cliques of tasks that order literals keep apart.
#include <algorithm>
#include <numeric>

#include "solver/constraints/disjunctive.hpp"
#include "solver/presolve/presolve.hpp"
#include "solver/structure/clique_cover.hpp"
#include "solver/structure/orderings.hpp"
#include "solver/support/garbage.hpp"

namespace utvpi::detail::solver {
namespace {

using Machine = std::vector<Operation>;

std::vector<Machine> find_cliques(const Problem& problem) {
  constexpr std::int64_t kWorkPerPair = 400;
  const auto graph = make_disposable<CliqueCover>(problem.node_count());
  std::vector<Ordering> sides = find_orderings(problem);
  const std::int64_t most_work = kWorkPerPair * std::ssize(sides);
  for (const auto [first, second, first_duration, second_duration] : std::vector(sides))
    sides.push_back({second, first, second_duration, first_duration});
  // Long tasks first, because a machine prunes by its load.
  std::sort(sides.begin(), sides.end(), interruptible([](const Ordering& a, const Ordering& b) {
              return std::pair(-a.second_duration, a.second) < std::pair(-b.second_duration, b.second);
            }));
  for (const Ordering& each : sides) {
    interruption_point();
    graph->neighbours[each.first].push_back({each.second, each.first_duration});
  }
  for (const Disjunctive* machine : problem.all<Disjunctive>()) {
    CliqueCover::Clique starts;
    for (const Operation& each : machine->operations) starts.push_back(each.start);
    if (graph->work < most_work) graph->cover(starts, [](auto... /*side*/) {});
  }

  std::vector<Machine> found;
  for (Node seed = 0; seed < problem.node_count(); ++seed) {
    for (const CliqueCover::Neighbour& partner : graph->neighbours[seed]) {
      if (partner.covered || graph->work >= most_work) continue;
      const CliqueCover::Clique starts = graph->grow(seed, partner.other);
      Machine machine;
      for (const Node start : starts) machine.push_back({start, kValueLimit, kTrue});
      graph->cover(starts, [&](std::uint32_t first, std::uint32_t /*second*/, Weight gap) {
        machine[first].duration = std::min(machine[first].duration, gap);
      });
      if (machine.size() > 2) found.push_back(std::move(machine));
    }
  }
  return found;
}

Wide load(const Machine& machine) {
  return std::accumulate(machine.begin(), machine.end(), Wide{0},
                         [](Wide sum, const Operation& each) { return sum + each.duration; });
}

}  // namespace

void find_machines(Problem& problem, const Parameters& /*parameters*/) {
  std::vector<Machine> found = find_cliques(problem);
  std::ranges::stable_sort(found, std::greater(), load);

  // In a project the cliques overlap heavily. The heaviest few through each task give nearly all the pruning.
  constexpr int kMachinesPerTask = 2;
  std::vector<int> machines_with(problem.node_count());
  for (Machine& machine : found) {
    const auto fresh = std::ranges::count_if(
        machine, [&](const Operation& each) { return machines_with[each.start] < kMachinesPerTask; });
    if (2 * static_cast<std::size_t>(fresh) < machine.size()) continue;
    for (const Operation& each : machine) ++machines_with[each.start];
    Disjunctive::add_to(problem, std::move(machine));
  }
}

}  // namespace utvpi::detail::solver
