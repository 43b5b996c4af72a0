#include "solver/scheduling/finding/permutations.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "solver/scheduling/finding/partition.hpp"

namespace utvpi::detail::solver {

// Integers that have as many values as there are of them, and take each at most once.
std::vector<Permutation> find_permutations(Draft& draft) {
  const Problem& problem = draft.problem;
  std::vector<std::pair<std::uint32_t, Weight>> meanings(problem.node_count(), {Draft::kNone, 0});
  for (const auto& [variable, domain] : problem.domains) {
    for (const auto& [value, literal] : domain.literals) meanings[literal.node] = {variable, value};
  }
  // The first integer, if the literals are several integers' for one value.
  const auto sharer = [&](const auto& items, bool negated) {
    const auto meaning = [&](const auto& item) {
      return meanings[negated ? opposite(item.node) : item.node];
    };
    const auto agrees = [&](const auto& item) {
      return meaning(item).first != Draft::kNone && meaning(item).second == meaning(items.front()).second;
    };
    return items.size() > 2 && std::all_of(items.begin(), items.end(), agrees) ? meaning(items.front()).first
                                                                               : Draft::kNone;
  };
  Partition parts(problem.variable_count());
  std::map<std::uint32_t, std::set<Weight>> shared;  // by variable
  for (const Statement& row : draft.statements.rows) {
    const std::uint32_t first = row.guard == kTrue ? sharer(row.sum, true) : Draft::kNone;
    for (const Summand& each : first != Draft::kNone && row.d == 1 ? row.sum : std::span<const Summand>()) {
      const auto [variable, value] = meanings[opposite(each.node)];
      parts.join(variable, first);
      shared[variable].insert(value);
    }
  }
  std::map<std::uint32_t, std::pair<Permutation, std::set<Weight>>> groups;
  for (const auto& [variable, values] : shared) {
    auto& [members, all_values] = groups[parts.root(variable)];
    members.push_back(variable);
    all_values.insert(values.begin(), values.end());
  }
  std::erase_if(groups, [&](const auto& group) {
    const auto& [members, values] = group.second;
    const auto has_others = [&](std::uint32_t each) {
      return problem.count_values(plus(each)) > std::ssize(shared[each]);
    };
    return members.size() != values.size() || std::any_of(members.begin(), members.end(), has_others);
  });
  const auto is_own = [&](std::uint32_t variable) {
    return variable != Draft::kNone && groups.contains(parts.root(variable));
  };
  for (Statement& row : draft.statements.rows)
    row.covered = row.covered || (row.d == 1 && is_own(sharer(row.sum, true)));
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    const std::uint32_t first = sharer(problem.clauses[index], false);
    if (is_own(first) && problem.clauses[index].size() + 1 >= groups[parts.root(first)].first.size())
      draft.statements.covered_clauses[index] = true;
  }
  std::vector<Permutation> found;
  found.reserve(groups.size());
  for (auto& [root, group] : groups) found.push_back(std::move(group.first));
  return found;
}

const Tour* find_tour(const Problem& problem, const Permutation& permutation) {
  for (const NoSubtours* circuit : problem.all<NoSubtours>()) {
    const std::vector<Values>& next = circuit->tour().next;
    const auto is_member = [&](const Values& each) {
      return !is_minus(each.view.node) &&
             std::binary_search(permutation.begin(), permutation.end(), variable_of(each.view.node));
    };
    if (!std::any_of(next.begin(), next.end(), is_member)) continue;
    if (next.size() != permutation.size() || !std::all_of(next.begin(), next.end(), is_member))
      return nullptr;
    return &circuit->tour();
  }
  return nullptr;
}

}  // namespace utvpi::detail::solver
