#include "flatzinc/backends/implied_bounds.hpp"

#include <algorithm>

#include "flatzinc/backends/float_bounds.hpp"

namespace utvpi::detail::flatzinc {

Bounds find_implied_bounds(const Model& model, std::optional<Number> cost) {
  Bounds bounds;
  bounds.by_variable.reserve(model.variables.size());
  for (const Variable& variable : model.variables) {
    if (!variable.is_integral()) {
      bounds.by_variable.push_back({0, 0});
    } else if (variable.unbounded) {
      bounds.by_variable.push_back({-kEndless, kEndless});
    } else {
      bounds.by_variable.push_back({variable.domain.front().min, variable.domain.back().max});
    }
  }
  if (cost && !model.objective.is_variable()) bounds.crossed = *cost <= cost_of(model, {});
  if (cost && model.objective.is_variable() && !is_float(model, model.objective)) {
    const Wide most = Wide{std::get<Integer>(*cost)} - 1;
    const bool minimises = model.goal == Goal::Minimize;
    bounds.restrict(model.objective.number, minimises ? -kEndless : -most, minimises ? most : kEndless);
  }
  FloatBounds floats(model, cost);
  std::vector<const Constraint*> open;
  open.reserve(model.constraints.size());
  for (const Constraint& constraint : model.constraints) open.push_back(&constraint);
  const auto is_wide = [&](Value value) {
    return value.is_variable() && !fits_gecode(bounds.by_variable[value.number]);
  };

  // MiniZinc mostly writes definitions in dependency order or its reverse, so a few sweeps in alternate
  // directions reach nearly all.
  constexpr int kSweeps = 16;
  LinearReader reader(model);
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    // Only constraints on wide variables are swept. With wide constants or a cost to beat, the first two
    // sweeps take all constraints.
    if (sweep >= 2 || !(model.has_wide_numbers || cost)) {
      std::erase_if(open, [&](const Constraint* each) { return !Arguments(model, *each).any(is_wide); });
    }
    bounds.changed = false;
    for (const Constraint* constraint : open) {
      const Narrowing narrowing(model, *constraint, bounds);
      for (int which = 0, count = linear_count(narrowing).value_or(0); which < count; ++which) {
        bounds.narrow_by(reader.read(narrowing, which));
      }
      narrowing.run();
    }
    floats.narrow(bounds);
    if (!bounds.changed || bounds.crossed) break;
    std::reverse(open.begin(), open.end());
  }
  return bounds;
}

}  // namespace utvpi::detail::flatzinc
