#include "flatzinc/graph_only/direct.hpp"

#include <algorithm>
#include <stdexcept>

#include "flatzinc/graph_only/translate.hpp"
#include "flatzinc/routing/shape.hpp"

namespace utvpi::detail::flatzinc::graph_only {
namespace {

bool holds(const utvpi::Constraint& constraint, const std::vector<int>& values) {
  const auto value = [&](Term term) {
    return term.coefficient() == 0 ? 0 : Weight{term.coefficient()} * values[term.variable().index];
  };
  return value(constraint.sum.first) + value(constraint.sum.second) <= constraint.bound;
}

/// Every bound that the engine gives is reached, so the optimum can simply be demanded.
void demand_optimum(const Model& model, Engine& engine, Listener& listener) {
  const int sign = model.goal == Goal::Maximize ? 1 : -1;
  const Term gain(sign, utvpi::Variable{static_cast<std::uint32_t>(model.objective.number)});
  const Weight best = engine.upper_bound(gain).value();
  listener.objective_bound(sign * best);
  if (engine.add(gain >= best) != Status::Feasible)
    throw std::logic_error("internal error: a bound is not reached");
}

}  // namespace

std::optional<std::vector<utvpi::Constraint>> whole_model_as_graph(const Model& model) {
  const auto is_interval = [](const Variable& variable) {
    return is_integral(variable) && variable.domain.size() == 1;
  };
  if (model.empty_domain || model.variables.size() > kMostVariables ||
      (model.goal != Goal::Satisfy && model.objective.kind == Value::Kind::Float) ||
      !std::all_of(model.variables.begin(), model.variables.end(), is_interval)) {
    return std::nullopt;
  }
  std::vector<utvpi::Constraint> constraints;
  constraints.reserve(model.constraints.size() + 2 * model.variables.size());
  ShapeReader reader(model);
  Shape shape;
  for (const Constraint& constraint : model.constraints) {
    if (!reader.read(constraint, shape) || shape.mode != Mode::Always || !shape.exact) return std::nullopt;
    for (const Inequality& inequality : shape.inequalities) constraints.push_back(constraint_of(inequality));
  }
  for (Node node = 0; node < 2 * model.variables.size(); ++node) {
    constraints.push_back(constraint_of(domain_bound(model, node)));
  }
  return constraints;
}

bool solve_directly(const Model& model, const std::vector<utvpi::Constraint>& constraints,
                    Listener& listener) {
  listener.statistic("routed", std::ssize(model.constraints));
  Engine engine(Algorithm::IncLaMu);
  engine.add_variables(model.variables.size());
  if (engine.add_all(constraints) != Status::Feasible) return false;
  if (model.goal != Goal::Satisfy && model.objective.is_variable()) demand_optimum(model, engine, listener);

  const std::vector<std::int64_t> wide = engine.solution();
  const std::vector<int> values(wide.begin(), wide.end());
  const auto is_met = [&](const utvpi::Constraint& constraint) { return holds(constraint, values); };
  if (!std::all_of(constraints.begin(), constraints.end(), is_met)) {
    throw std::logic_error("internal error: the graph's solution breaks a constraint; try --search gecode");
  }
  listener.solution(values);
  return true;
}

}  // namespace utvpi::detail::flatzinc::graph_only
