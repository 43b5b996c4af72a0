#include "flatzinc/backends/floats/range_tightening.hpp"

#include <cmath>

namespace utvpi::detail::flatzinc {
namespace {

using Intervals = std::vector<FloatInterval>;  // by variable

/// Leaves it to the search to find that there is no solution.
void narrow(FloatInterval& interval, FloatInterval bounds) {
  const FloatInterval both = interval.within(bounds);
  if (!both.empty()) interval = both;
}

/// With room for the rounding of doubles, which in a sum grows with the terms however much they cancel.
FloatInterval enclosure(const Model& model, const FloatDefinition& definition, const Intervals& ranges) {
  const FloatInterval range = evaluate(model, definition, [&](int input) { return ranges[input]; });
  if (!std::isfinite(range.min) && !std::isfinite(range.max)) return FloatInterval::all();
  return {range.min - rounding_at_end(definition, ranges, range.min, -1),
          range.max + rounding_at_end(definition, ranges, range.max, 1)};
}

void narrow_operands(const FloatDefinition& definition, Intervals& ranges) {
  using enum FloatOperation;
  const FloatOperation operation = definition.operation;
  const FloatInterval result = ranges[definition.result.number];
  if (operation == Sum) return narrow_by_row(definition.equation, ranges);
  FloatInterval bounds = FloatInterval::all();
  if (operation == Maximum || operation == Magnitude) bounds.max = result.max;
  if (operation == Minimum) bounds.min = result.min;
  if (operation == Magnitude) bounds.min = -result.max;
  for (const Value operand : definition.operands) {
    if (operand.is_variable()) narrow(ranges[operand.number], bounds);
  }
}

}  // namespace

void tighten_ranges(const Model& model, FloatGraph& graph) {
  constexpr int kSweeps = 2;
  if (graph.reads_open_integer) return;
  Intervals& ranges = graph.ranges;
  for (FloatInterval& range : ranges) {
    if (range.min <= -kFarAway) range.min = -HUGE_VAL;
    if (range.max >= kFarAway) range.max = HUGE_VAL;
  }
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (const FloatRow& row : graph.rows) {
      if (!row.control && row.comparison != Comparison::Unequal) narrow_by_row(row, ranges);
    }
    for (auto node = graph.nodes.rbegin(); node != graph.nodes.rend(); ++node)
      narrow_operands(node->definition, ranges);
    for (const FloatNode& node : graph.nodes) {
      if (!node.is_free()) narrow(ranges[node.variable()], enclosure(model, node.definition, ranges));
    }
  }
  for (FloatInterval& range : ranges) {
    if (std::isinf(range.min)) range.min = std::min(range.max, -kFarAway);
    if (std::isinf(range.max)) range.max = std::max(range.min, kFarAway);
  }
}

}  // namespace utvpi::detail::flatzinc
