// A rounded constant has a bounded error only on bounded values: sqrt(2) * x has no scaling for a `var int`.
// So a search assumes a range, and the cost of its solution then proves one: sqrt(2) * x <= 10 gives x <= 7.
#pragma once

#include <optional>
#include <vector>

#include "flatzinc/backends/floats/scaling.hpp"
#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

struct SearchLimits {
  Bounds integers;
  FloatInterval objective = FloatInterval::all();  // for the innermost variable of a float objective
};

/// They hold in all solutions that are no worse than `best`. The graph may be one for any limits.
SearchLimits prove_limits(const Model& model, const FloatGraph& graph, const std::optional<Solution>& best);

/// The variables that are `var int` and are converted to floats.
class OpenInputs {
 public:
  explicit OpenInputs(const Model& model);

  [[nodiscard]] bool empty() const { return variables_.empty(); }
  /// Of the widest, and infinite if that has no bounds.
  [[nodiscard]] double width(const Bounds& bounds) const;
  /// Keeps each within the radius of 0, or of its bound if that is far from 0. Returns whether that cuts any.
  bool assume(Integer radius, Bounds& bounds) const;

 private:
  std::vector<int> variables_;
};

/// Whether a periodic function has a wide operand, across which bounds would creep by one period at a time.
bool spans_many_periods(const FloatGraph& graph);

/// Whether a free float lacks a bound.
bool has_open_float(const FloatGraph& graph);
/// Keeps such floats between their thresholds, where a short search shows that one of those is always in
/// force.
void bound_open_floats(const Model& model, FloatGraph& graph);
/// As `OpenInputs::assume`.
bool assume_open_floats(Integer radius, FloatGraph& graph);

}  // namespace utvpi::detail::flatzinc
