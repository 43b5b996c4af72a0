#include "flatzinc/backends/floats/search_limits.hpp"

#include <cmath>

#include "flatzinc/backends/floats/cases.hpp"
#include "flatzinc/backends/floats/range_tightening.hpp"
#include "flatzinc/backends/implied_bounds.hpp"
#include "flatzinc/backends/width.hpp"

namespace utvpi::detail::flatzinc {
namespace {

FloatInterval interval_of(Range range) {
  return {range.min == -kEndless ? -HUGE_VAL : static_cast<double>(range.min),
          range.max == kEndless ? HUGE_VAL : static_cast<double>(range.max)};
}

void restrict_to_interval(Bounds& bounds, int variable, FloatInterval interval) {
  constexpr auto kLimit = static_cast<double>(kEndless);
  const auto [min, max] = rounded_outwards(interval);
  bounds.restrict(variable, static_cast<Wide>(std::clamp(std::ceil(min), -kLimit, kLimit)),
                  static_cast<Wide>(std::clamp(std::floor(max), -kLimit, kLimit)));
}

/// The implied bounds of the solutions that are no worse.
Bounds bounds_up_to(const Model& model, const std::optional<Solution>& best) {
  if (!best) return find_implied_bounds(model);
  Number cost = cost_of(model, *best);
  // Only the limit on an integer is strict.
  if (Integer* whole = std::get_if<Integer>(&cost)) ++*whole;
  return find_implied_bounds(model, cost);
}

/// The middle of the range to assume. Around 0, the range fits Gecode.
template <class Real>
Real centre_within(Real min, Real max, Real radius) {
  const Real nearest = std::clamp<Real>(0, min, max);
  return std::abs(nearest) < radius / 2 ? 0 : nearest;
}

bool is_open_float(const FloatGraph& graph, const FloatNode& node) {
  return node.is_free() && graph.ranges[node.variable()].magnitude() >= kFarAway;
}

/// Propagates through the constraints on integers, and then through those on floats.
SearchLimits propagate_limits(const Model& model, const FloatGraph& graph,
                              const std::optional<Solution>& best) {
  constexpr int kSweeps = 4;
  SearchLimits limits{bounds_up_to(model, best)};
  std::vector<FloatInterval> ranges = graph.declared;
  for (std::size_t i = 0; i < model.variables.size(); ++i) {
    if (model.variables[i].is_integral()) ranges[i] = interval_of(limits.integers.by_variable[i]);
  }
  if (const FloatObjective objective = find_float_objective(model, graph); best && objective.variable) {
    const double reached = best->floats.at(*objective.variable);
    limits.objective = rounded_outwards(objective.goal == Goal::Minimize ? FloatInterval{-HUGE_VAL, reached}
                                                                         : FloatInterval{reached, HUGE_VAL});
    ranges[*objective.variable] = ranges[*objective.variable].within(limits.objective);
  }
  propagate_ranges(model, graph, kSweeps, ranges);
  for (const FloatNode& node : graph.nodes) {
    const FloatDefinition& definition = node.definition;
    if (definition.operation == FloatOperation::FromInteger && definition.integer.is_variable())
      restrict_to_interval(limits.integers, definition.integer.number, ranges[node.variable()]);
  }
  return limits;
}

}  // namespace

SearchLimits prove_limits(const Model& model, const FloatGraph& graph, const std::optional<Solution>& best) {
  // What the floats give may bound further integers, so it is stated for a second pass.
  const Bounds first = propagate_limits(model, graph, best).integers;
  Model stated = model;
  ModelWriter writer(stated);
  for (int index = 0; index < std::ssize(model.variables); ++index) {
    if (!is_open(model.variables[index])) continue;
    const Value variable{Value::Kind::Variable, index};
    const auto [min, max] = first.by_variable[index];
    if (min != -kEndless) writer.post("int_le", {stated.add_integer(min), variable});
    if (max != kEndless) writer.post("int_le", {variable, stated.add_integer(max)});
  }
  return propagate_limits(stated, graph, best);
}

OpenInputs::OpenInputs(const Model& model) {
  for (const Constraint& constraint : model.constraints) {
    if (model.predicate(constraint).float_operation != FloatOperation::FromInteger) continue;
    const Value integer = Arguments(model, constraint)[0];
    if (integer.is_variable() && is_open(model.variables[integer.number]))
      variables_.push_back(integer.number);
  }
}

double OpenInputs::width(const Bounds& bounds) const {
  double widest = 0;
  for (const int variable : variables_) {
    const auto [min, max] = interval_of(bounds.by_variable[variable]);
    widest = std::max(widest, max - min);
  }
  return widest;
}

bool OpenInputs::assume(Integer radius, Bounds& bounds) const {
  bounds.changed = false;
  for (const int variable : variables_) {
    const auto [min, max] = bounds.by_variable[variable];
    const Wide centre = centre_within(min, max, radius);
    bounds.restrict(variable, centre - radius, centre + radius);
  }
  return bounds.changed;
}

bool has_open_float(const FloatGraph& graph) {
  return std::ranges::any_of(graph.nodes, [&](const FloatNode& node) { return is_open_float(graph, node); });
}

bool spans_many_periods(const FloatGraph& graph) {
  constexpr double kLongestSpan = 100'000;
  return std::ranges::any_of(graph.nodes, [&](const FloatNode& node) {
    const FloatDefinition& function = node.definition;
    if (function.operation != FloatOperation::Function || function.map.slope != 0) return false;
    const Value operand = function.operands[0];
    return operand.is_variable() && graph.ranges[operand.number].magnitude() > kLongestSpan;
  });
}

void bound_open_floats(const Model& model, FloatGraph& graph) {
  const auto range_of = [&](int input) { return with_infinite_ends(graph.ranges[input]); };
  std::vector<FloatNode> candidates;
  std::vector<FloatInterval> hulls;
  for (const FloatNode& node : graph.nodes) {
    if (!is_open_float(graph, node) || node.unit_owner || node.idle_value) continue;
    FloatInterval& hull = hulls.emplace_back();
    for (const FloatRow& row : node.thresholds)
      hull = hull.joined(evaluate(model, solve_for(node.variable(), row), range_of));
    // A strict row is in force where its Boolean is false, so it is no case.
    std::erase_if(candidates.emplace_back(node).thresholds,
                  [](const FloatRow& row) { return row.comparison == Comparison::Below; });
  }
  if (candidates.empty()) return;
  const std::vector<bool> has_case = always_has_case(model, candidates);
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    FloatInterval& range = graph.ranges[candidates[i].variable()];
    const FloatInterval both = range.within(hulls[i]);
    if (has_case[i] && !both.empty()) range = both;
  }
}

bool assume_open_floats(Integer radius, FloatGraph& graph) {
  const bool cuts = has_open_float(graph);
  for (const FloatNode& node : graph.nodes) {
    if (!is_open_float(graph, node)) continue;
    FloatInterval& range = graph.ranges[node.variable()];
    const double centre = centre_within(range.min, range.max, static_cast<double>(radius));
    range = range.within(FloatInterval{centre, centre}.widened(static_cast<double>(radius)));
  }
  return cuts;
}

}  // namespace utvpi::detail::flatzinc
