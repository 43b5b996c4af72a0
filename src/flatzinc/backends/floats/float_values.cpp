#include "flatzinc/backends/floats/float_values.hpp"

#include <cmath>

namespace utvpi::detail::flatzinc {
namespace {

/// Whether the solution keeps a free float from passing this threshold.
bool is_in_force(const FloatRow& threshold, const Solution& solution) {
  const bool holds = !threshold.control || solution.integers[threshold.control->number] != 0;
  return holds != (threshold.comparison == Comparison::Below);
}

/// Its count is only near the threshold that it stands for, so this computes that.
double free_value(const Model& model, const FloatNode& node, const Solution& solution,
                  const IntervalOf& value_of) {
  FloatInterval in_force;
  for (const FloatRow& threshold : node.thresholds) {
    if (is_in_force(threshold, solution))
      in_force = in_force.joined(evaluate(model, solve_for(node.variable(), threshold), value_of));
  }
  if (in_force.empty()) return node.idle_value.value_or(0);
  return node.rounds_up ? in_force.min : in_force.max;
}

}  // namespace

std::optional<Solution> with_floats(const Model& model, const FloatGraph& graph, const ScaledModel& scaled,
                                    Solution solution) {
  std::vector<double> values(graph.ranges.size());
  for (std::size_t i = 0; i < model.variables.size(); ++i)
    values[i] = static_cast<double>(solution.integers[i]);
  const IntervalOf value_of = [&](int variable) { return FloatInterval{values[variable], values[variable]}; };
  solution.floats.reserve(graph.nodes.size());
  for (const FloatNode& node : graph.nodes) {
    const int variable = node.variable();
    const std::optional<Scaled>& exact = scaled.floats[variable];
    double value = 0;
    if (exact && exact->error == 0) {
      // One division gives 0.3, where three times 0.1 would give 0.30000000000000004.
      const auto count = std::get<Integer>(number_in(scaled.model, solution, exact->count));
      value = static_cast<double>(exact->unit.value(static_cast<long double>(count)));
    } else if (node.is_free()) {
      value = free_value(model, node, solution, value_of);
    } else {
      value = evaluate(model, node.definition, value_of).min;
    }
    if (!std::isfinite(value)) return std::nullopt;
    values[variable] = std::clamp(value, graph.declared[variable].min, graph.declared[variable].max);
    if (variable < std::ssize(model.variables)) solution.floats[variable] = values[variable];
  }
  solution.integers.resize(model.variables.size());
  return solution;
}

double objective_at(const Model& model, const FloatObjective& objective, double value) {
  for (const FloatDefinition* function : objective.functions)
    value = evaluate(model, *function, [value](int /*input*/) { return FloatInterval{value, value}; }).min;
  return value;
}

}  // namespace utvpi::detail::flatzinc
