// Conflicts in the caller's ids.
#include <algorithm>
#include <map>
#include <set>

#include "solver/api/solver_state.hpp"
#include "solver/explain/conflicts.hpp"

namespace utvpi::detail::library {
namespace {

std::vector<api::Id> ids_in(const GuardedModel& model, const Assumptions& assumptions) {
  std::set<api::Id> ids;
  for (const std::optional<api::Id>& id : model.ids) {
    if (id) ids.insert(*id);
  }
  for (const api::Assumption& assumption : assumptions) ids.insert(assumption.id);
  return {ids.begin(), ids.end()};
}

solver::Posed pose(const SolverState& state, const Assumptions& assumptions, const std::vector<api::Id>& ids,
                   bool guarded) {
  std::map<api::Id, solver::Literal> guards;
  const auto guard_of = [&](api::Id id, solver::Problem& problem) {
    if (!std::binary_search(ids.begin(), ids.end(), id)) return solver::kFalse;
    if (!guards.contains(id)) guards.emplace(id, guarded ? problem.add_boolean() : solver::kTrue);
    return guards.at(id);
  };
  const std::shared_ptr<solver::Problem> problem =
      encode(state.model, assumptions, state.parameters, guard_of);
  solver::Posed posed{problem};
  for (const api::Id id : ids) posed.guards.push_back(guard_of(id, *problem));
  posed.check = [&state, &assumptions, problem, guards](const solver::Assignment& solution) {
    check_solution(state.model, assumptions, decode(state.model, *problem, solution),
                   [&](api::Id id) { return guards.contains(id) && satisfies(solution, guards.at(id)); });
  };
  return posed;
}

api::Conflict find_conflict(SolverState& state, const api::Limits& limits, bool must_be_minimal) {
  if (!state.refutation) throw UsageError("utvpi: a conflict needs an infeasible solve, and no change since");
  const auto& [assumptions, work] = *state.refutation;
  solver::Inquiry inquiry{search_options(state, limits), work};
  inquiry.options.shows_first = false;
  const BusyScope busy(state, inquiry.options);
  const std::vector<api::Id> all = ids_in(state.model, assumptions);
  const auto ids_of = [&](const solver::Parts& parts) {
    std::vector<api::Id> ids;
    for (const std::uint32_t part : parts) ids.push_back(all[part]);
    return ids;
  };
  if (inquiry.is_interrupted()) return {all, all.empty()};
  solver::Oracle oracle(inquiry, [&, &assumed = assumptions](const solver::Parts& parts, bool guarded) {
    return pose(state, assumed, ids_of(parts), guarded);
  });
  const solver::Parts parts = solver::all_parts(all.size());
  const solver::PartConflict conflict = must_be_minimal ? minimise(oracle, parts) : trim(oracle, parts);
  return {ids_of(conflict.parts), conflict.minimal};
}

}  // namespace
}  // namespace utvpi::detail::library

namespace utvpi::solver {

Conflict Solver::core(const Limits& limits) {
  return detail::library::find_conflict(idle(state_), limits, false);
}
Conflict Solver::minimal_conflict(const Limits& limits) {
  return detail::library::find_conflict(idle(state_), limits, true);
}

}  // namespace utvpi::solver
