#include "solver/structure/detection/permutations.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>

#include "solver/support/partition.hpp"

namespace utvpi::detail::solver {
namespace {

using Meanings = std::vector<VariableValue>;  // by node, the [x = v] that it is the literal of

/// Maps ([x = v], [y = w]) to the clause [x = v] -> [y = w], if that is the only such clause from x to y.
auto find_implications(const Problem& problem, const Meanings& meanings) {
  struct Implication {
    VariableValue from;
    VariableValue to;
    std::size_t clause;
    int count = 0;
  };
  std::unordered_map<std::uint64_t, Implication> between;
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    interruption_point();
    const Literals& clause = problem.clauses[index];
    for (std::size_t side = 0; clause.size() == 2 && side < 2; ++side) {
      const VariableValue from = meanings[opposite(clause[side].node)];
      const VariableValue to = meanings[clause[1 - side].node];
      if (from.first == Draft::kNone || to.first == Draft::kNone) continue;
      const std::uint64_t key = std::uint64_t{from.first} << 32U | to.first;
      ++between.try_emplace(key, Implication{from, to, index}).first->second.count;
    }
  }
  std::map<std::pair<VariableValue, VariableValue>, std::size_t> found;
  for (const auto& [key, each] : between) {
    interruption_point();
    if (each.count == 1) found.emplace(std::pair(each.from, each.to), each.clause);
  }
  return found;
}

// Finds `inverse` constraints, by their clauses x[i] = j <-> y[j] = i.
std::vector<Permutation> find_inverses(Draft& draft, const Meanings& meanings) {
  const Problem& problem = draft.problem;
  const auto implications = find_implications(problem, meanings);
  std::map<std::uint32_t, std::map<Weight, std::map<Weight, VariableValue>>> mirrors;  // by their value too
  for (const auto& [ends, index] : implications) {
    interruption_point();
    const auto& [own, other] = ends;
    if (implications.contains({other, own})) mirrors[own.first][other.second][own.second] = other;
  }
  const auto mirrors_of = [&](std::uint32_t variable) -> const std::map<Weight, VariableValue>* {
    const std::map<Weight, Literal>& literals = problem.domains.at(variable).literals;
    const auto values =
        std::ranges::count_if(literals, [&](const auto& each) { return problem.open(each.second); });
    for (const auto& [place, all] : mirrors[variable]) {
      if (std::ssize(all) == values && values > 2 && problem.domains.at(variable).listed) return &all;
    }
    return nullptr;
  };
  std::vector<Permutation> found;
  std::set<std::uint32_t> seen;
  for (const auto& [first, domain] : problem.domains) {
    if (!mirrors.contains(first) || !seen.insert(first).second) continue;
    Permutation permutation;
    bool whole = true;
    for (std::vector<std::pair<std::uint32_t, bool>> open{{first, false}}; !open.empty();) {
      const auto [variable, inverse] = open.back();
      open.pop_back();
      std::vector<std::uint32_t>& side = inverse ? permutation.inverse : permutation.variables;
      side.push_back(variable);
      const std::map<Weight, VariableValue>* all = mirrors_of(variable);
      whole = whole && all != nullptr;
      if (all == nullptr) continue;
      for (const auto& [value, other] : *all) {
        interruption_point();
        permutation.mirrors[{variable, value}] = other;
        if (seen.insert(other.first).second) open.emplace_back(other.first, !inverse);
      }
    }
    if (!whole || permutation.variables.size() != permutation.inverse.size()) continue;
    for (auto* side : {&permutation.variables, &permutation.inverse}) std::sort(side->begin(), side->end());
    for (const auto& ends : permutation.mirrors)
      draft.row_index.covered_clauses[implications.at(ends)] = true;
    found.push_back(std::move(permutation));
  }
  return found;
}

// Finds `all_different` constraints on n integers with n values, by their at-most-one for each value.
std::vector<std::vector<std::uint32_t>> find_distinct(Draft& draft, const Meanings& meanings) {
  const Problem& problem = draft.problem;
  // If the literals are [x = v], [y = v], ... for a single v, returns x.
  const auto sharer = [&](const auto& items, bool negated) {
    interruption_point(items.size());
    const auto meaning = [&](const auto& item) {
      return meanings[negated ? opposite(item.node) : item.node];
    };
    const auto agrees = [&](const auto& item) {
      return meaning(item).first != Draft::kNone && meaning(item).second == meaning(items.front()).second;
    };
    return items.size() > 2 && std::ranges::all_of(items, agrees) ? meaning(items.front()).first
                                                                  : Draft::kNone;
  };
  Partition parts(problem.variable_count());
  std::map<std::uint32_t, std::set<Weight>> shared;  // by variable
  for (const IndexedRow& row : draft.row_index.rows) {
    const std::uint32_t first = row.guard == kTrue ? sharer(row.sum, true) : Draft::kNone;
    if (first == Draft::kNone || row.d != 1) continue;
    for (const Summand& each : row.sum) {
      const auto [variable, value] = meanings[opposite(each.node)];
      parts.join(variable, first);
      shared[variable].insert(value);
    }
  }
  std::map<std::uint32_t, std::pair<std::vector<std::uint32_t>, std::set<Weight>>> groups;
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
    return members.size() != values.size() || std::ranges::any_of(members, has_others);
  });
  const auto is_own = [&](std::uint32_t variable) {
    return variable != Draft::kNone && groups.contains(parts.root(variable));
  };
  for (IndexedRow& row : draft.row_index.rows)
    row.covered = row.covered || (row.d == 1 && is_own(sharer(row.sum, true)));
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    interruption_point();
    const std::uint32_t first = sharer(problem.clauses[index], false);
    if (is_own(first) && problem.clauses[index].size() + 1 >= groups[parts.root(first)].first.size())
      draft.row_index.covered_clauses[index] = true;
  }
  std::vector<std::vector<std::uint32_t>> found;
  found.reserve(groups.size());
  for (auto& [root, group] : groups) found.push_back(std::move(group.first));
  return found;
}

}  // namespace

std::vector<Permutation> find_permutations(Draft& draft) {
  Meanings meanings(draft.problem.node_count(), {Draft::kNone, 0});
  for (const auto& [variable, domain] : draft.problem.domains) {
    for (const auto& [value, literal] : domain.literals) meanings[literal.node] = {variable, value};
  }
  std::vector<Permutation> found = find_inverses(draft, meanings);
  std::set<std::uint32_t> taken;
  for (const Permutation& each : found) {
    for (const auto* side : {&each.variables, &each.inverse}) taken.insert(side->begin(), side->end());
  }
  for (std::vector<std::uint32_t>& variables : find_distinct(draft, meanings)) {
    if (std::ranges::none_of(variables, [&](std::uint32_t each) { return taken.contains(each); }))
      found.push_back({std::move(variables)});
  }
  return found;
}

const Tour* find_tour(const Problem& problem, const std::vector<std::uint32_t>& variables) {
  for (const NoSubtours* circuit : problem.all<NoSubtours>()) {
    const std::vector<Values>& next = circuit->tour().next;
    interruption_point(next.size());
    const auto is_member = [&](const Values& each) {
      return !is_minus(each.view.node) && std::ranges::binary_search(variables, variable_of(each.view.node));
    };
    if (!std::ranges::any_of(next, is_member)) continue;
    if (next.size() != variables.size() || !std::ranges::all_of(next, is_member)) return nullptr;
    return &circuit->tour();
  }
  return nullptr;
}

}  // namespace utvpi::detail::solver
