#include "flatzinc/backends/graph/direct.hpp"

#include <algorithm>
#include <stdexcept>

#include "flatzinc/backends/graph/translate.hpp"
#include "flatzinc/routing/shape.hpp"

namespace utvpi::detail::flatzinc::graph_only {
namespace {

/// Every bound that the engine gives is reached, so the optimum can simply be demanded.
void demand_optimum(const Model& model, Engine& engine, Listener& listener) {
  const int sign = model.goal == Goal::Maximize ? 1 : -1;
  const Term gain(sign, utvpi::Variable{static_cast<std::uint32_t>(model.objective.number)});
  const Weight best = engine.upper_bound(gain).value();
  listener.objective_bound(sign * best);
  if (engine.add(gain >= best) != Status::Feasible)
    throw std::logic_error("internal error: a bound is not reached");
}

/// All that the model says, domains included.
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

}  // namespace

std::optional<Outcome> solve_directly(const Model& model, Listener& listener) {
  const auto constraints = whole_model_as_graph(model);
  if (!constraints) return std::nullopt;
  listener.start_search(kSearchName);
  listener.statistic("routed", std::ssize(model.constraints));
  Engine engine(Algorithm::IncLaMu);
  engine.add_variables(model.variables.size());
  if (engine.add_all(*constraints) != Status::Feasible) return Outcome::Exhausted;
  if (model.goal != Goal::Satisfy && model.objective.is_variable()) demand_optimum(model, engine, listener);
  listener.solution({engine.solution()});
  return model.goal == Goal::Satisfy ? Outcome::Stopped : Outcome::Exhausted;
}

}  // namespace utvpi::detail::flatzinc::graph_only
