// The solver has no set variables. Rows state them on a Boolean for each possible member, by these functions.
#pragma once

#include "flatzinc/predicates/modelling.hpp"
#include "solver/model/kinds/lookups.hpp"

namespace utvpi::detail::flatzinc {

inline solver::Literal holds_member(const SetLiterals& set, Wide member) {
  const auto part =
      std::ranges::partition_point(set, [&](const SetPart& each) { return each.members.max < member; });
  return part != set.end() && part->members.min <= member ? part->held : solver::kFalse;
}

/// Cuts the members that any of the sets may hold into runs that no set divides. Visits each run in rising
/// order, with whether each set holds it.
template <class Visit>
void for_each_run(const std::vector<SetLiterals>& sets, Visit visit) {
  std::vector<Integer> cuts;
  for (const SetLiterals& set : sets) {
    for (const SetPart& part : set) cuts.insert(cuts.end(), {part.members.min, part.members.max + 1});
  }
  std::sort(cuts.begin(), cuts.end());
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
  solver::Literals held(sets.size());
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    for (std::size_t set = 0; set < sets.size(); ++set) held[set] = holds_member(sets[set], cuts[i - 1]);
    if (std::ranges::any_of(held, [](solver::Literal each) { return each != solver::kFalse; })) visit(held);
  }
}

inline void state_membership(const Modelling& m, View x, const SetLiterals& set, solver::Control control) {
  Ranges possible;
  for (const SetPart& part : set) possible.push_back(part.members);
  const kinds::Member member{x, shared_intervals(union_of(std::move(possible)))};
  if (set.empty() || set.front().held == solver::kTrue) return m.add(member, control);
  m.add(member, {control.if_true, solver::kFalse});
  for (const auto& [members, held] : set) {
    const solver::Literal taken = m.equals(x, members.min);
    if (taken == solver::kFalse) continue;
    m.clause({!control.if_true, !taken, held});
    m.clause({!control.if_false, !taken, !held});
  }
}

}  // namespace utvpi::detail::flatzinc
