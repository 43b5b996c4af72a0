// Conflicts in the caller's ids.
#include <algorithm>
#include <map>
#include <set>

#include "solver/api/encoding.hpp"
#include "solver/api/session.hpp"
#include "solver/explain/conflicts.hpp"

namespace utvpi::detail::library {
namespace {

std::vector<api::Id> ids_in(const Model& model, const Assumptions& assumptions) {
  std::set<api::Id> ids;
  for (const Statement& statement : model.statements) {
    if (statement.terms.id) ids.insert(*statement.terms.id);
  }
  for (const api::Assumption& assumption : assumptions) ids.insert(assumption.id);
  return {ids.begin(), ids.end()};
}

solver::Posed pose(const Session& session, const Assumptions& assumptions, const std::vector<api::Id>& ids,
                   bool guarded) {
  std::map<api::Id, solver::Literal> guards;
  const auto guard_of = [&](api::Id id, solver::Problem& problem) {
    if (!std::binary_search(ids.begin(), ids.end(), id)) return solver::kFalse;
    if (!guards.contains(id)) guards.emplace(id, guarded ? problem.add_boolean() : solver::kTrue);
    return guards.at(id);
  };
  const std::shared_ptr<solver::Problem> problem =
      encode(session.model, assumptions, session.parameters, guard_of);
  solver::Posed posed{problem};
  for (const api::Id id : ids) posed.guards.push_back(guard_of(id, *problem));
  posed.check = [&session, &assumptions, problem, guards](const solver::Assignment& solution) {
    check_solution(session.model, assumptions, decode(session.model, *problem, solution),
                   [&](api::Id id) { return guards.contains(id) && satisfies(solution, guards.at(id)); });
  };
  return posed;
}

api::Conflict blame(Session& session, const api::Limits& limits, bool to_the_end) {
  if (!session.refutation)
    throw UsageError("utvpi: a conflict needs an infeasible solve, and no change since");
  const auto& [assumptions, work] = *session.refutation;
  solver::Inquiry inquiry{search_options(session, limits), work};
  inquiry.options.shows_first = false;
  const Occupation occupation(session, inquiry.options);
  const std::vector<api::Id> all = ids_in(session.model, assumptions);
  const auto ids_of = [&](const solver::Parts& parts) {
    std::vector<api::Id> ids;
    for (const std::uint32_t part : parts) ids.push_back(all[part]);
    return ids;
  };
  if (inquiry.is_interrupted()) return {all, all.empty()};
  solver::Oracle oracle(inquiry, [&, &assumed = assumptions](const solver::Parts& parts, bool guarded) {
    return pose(session, assumed, ids_of(parts), guarded);
  });
  const solver::Parts parts = solver::all_parts(all.size());
  const solver::PartConflict conflict = to_the_end ? minimise(oracle, parts) : trim(oracle, parts);
  return {ids_of(conflict.parts), conflict.minimal};
}

}  // namespace
}  // namespace utvpi::detail::library

namespace utvpi::solver {

Conflict Solver::core(const Limits& limits) { return detail::library::blame(idle(session_), limits, false); }
Conflict Solver::minimal_conflict(const Limits& limits) {
  return detail::library::blame(idle(session_), limits, true);
}

}  // namespace utvpi::solver
