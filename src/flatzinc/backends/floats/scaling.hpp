// From a model whose floats are functions of integers to one with integers alone.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "flatzinc/backends/floats/fixed_point.hpp"
#include "flatzinc/backends/floats/float_graph.hpp"
#include "flatzinc/reading/annotations.hpp"

namespace utvpi::detail::flatzinc {

/// The objective as a monotone function of another float. To minimise `sqrt(x)` is to minimise `x`.
struct FloatObjective {
  std::optional<int> variable;  // the innermost; none unless the objective is a float variable
  Goal goal;                    // for that one
  std::vector<const FloatDefinition*> functions = {};  // innermost first
};

FloatObjective find_float_objective(const Model& model, const FloatGraph& graph);

struct ScaledModel {
  /// The variables keep their places. Each float's place holds a constant, and the counts come last.
  Model model;
  /// By variable. A float that no integer constraint needs has none.
  std::vector<std::optional<Scaled>> floats;
  /// The largest error of a row or the objective, beside its size.
  long double error = 0;
  /// Whether each solution of the floats has one here. If not, a search of it proves nothing.
  bool is_relaxation = true;
  /// A predicate of the model.
  std::unique_ptr<RoundedFunctionRow> functions = std::make_unique<RoundedFunctionRow>();

  /// With each float's count in its place, and without hints on floats.
  [[nodiscard]] Annotations scale(Annotations annotations) const;
};

/// Nothing if, at that precision, a number overflows or a constraint would move by more than rounding.
/// The model's integers have `bounds`, and the scaled model keeps them within `limits` too.
std::optional<ScaledModel> scale_floats(const Model& model, const Bounds& bounds, const Bounds& limits,
                                        const FloatGraph& graph, const FloatObjective& objective,
                                        Precision precision);

}  // namespace utvpi::detail::flatzinc
