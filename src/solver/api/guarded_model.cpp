#include "solver/api/guarded_model.hpp"

namespace utvpi::detail::library {

void GuardedModel::derive_cost(Values& values) const {
  values[kCost] = 0;
  if (objective && stated.objective == plus(kCost))
    values[kCost] = static_cast<Weight>(
        (value_in(values, objective->sum) - Handles::constant(objective->sum)) / objective->scale);
}

void GuardedModel::erase(const std::vector<bool>& is_erased) {
  stated.erase(is_erased);
  std::size_t kept = 0;
  for (std::size_t constraint = 0; constraint < ids.size(); ++constraint) {
    if (!is_erased[constraint]) ids[kept++] = ids[constraint];
  }
  ids.resize(kept);
}

bool is_solution(const GuardedModel& model, const Assumptions& assumptions, const Values& values,
                 const IdFilter& is_in_force) {
  const auto counts = [&](std::optional<api::Id> id) { return !id || !is_in_force || is_in_force(*id); };
  if (!model.stated.is_within_domains(values)) return false;
  for (const auto& [holds, id] : assumptions) {
    if (counts(id) && !satisfies(values, Handles::literal(holds))) return false;
  }
  for (std::uint32_t constraint = 0; constraint < model.ids.size(); ++constraint) {
    if (counts(model.ids[constraint]) && !model.stated.is_met(constraint, values)) return false;
  }
  return true;
}

void check_solution(const GuardedModel& model, const Assumptions& assumptions, const Values& values,
                    const IdFilter& is_in_force) {
  if (!is_solution(model, assumptions, values, is_in_force))
    throw std::logic_error("utvpi: internal error: the search found a solution that breaks a constraint");
}

solver::Disposable<solver::Problem> encode(const GuardedModel& model, const Assumptions& assumptions,
                                           const solver::Parameters& parameters, const Guards& guards) {
  auto problem = solver::make_disposable<solver::Problem>();
  const auto guard_of = [&](std::optional<api::Id> id) {
    return id && guards ? guards(*id, *problem) : solver::kTrue;
  };
  encode_variables(model.stated, *problem);
  for (const auto& [holds, id] : assumptions) problem->add_clause({!guard_of(id), Handles::literal(holds)});
  const solver::GuardOf by_constraint = [&](std::uint32_t each) { return guard_of(model.ids[each]); };
  encode_constraints(model.stated, *problem, parameters, guards ? by_constraint : nullptr);
  return problem;
}

Values decode(const GuardedModel& model, const solver::Problem& problem, const solver::Assignment& solution) {
  Values values;
  for (std::uint32_t variable = 0; variable < model.stated.variable_count(); ++variable)
    values.push_back(problem.original(plus(variable), solution[variable]));
  return values;
}

}  // namespace utvpi::detail::library
