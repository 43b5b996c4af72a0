#include "flatzinc/backends/floats/range_tightening.hpp"

#include <cmath>
#include <limits>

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

/// Replaces an infinite end by the first power of two beyond which the function misses its result's range.
void close_end(const Model& model, const FloatDefinition& definition, int operand, double sign,
               Intervals& ranges) {
  FloatInterval& range = ranges[operand];
  const FloatInterval result = rounded_outwards(ranges[definition.result.number]);
  double& end = sign < 0 ? range.min : range.max;
  for (int bits = 0; bits < std::numeric_limits<Integer>::digits && std::isinf(end); ++bits) {
    const double limit = std::ldexp(sign, bits);
    if (!range.holds(limit)) continue;
    const auto beyond = [&](int input) {
      return input == operand ? FloatInterval::around({limit, end}) : ranges[input];
    };
    if (evaluate(model, definition, beyond).within(result).empty()) end = limit;
  }
}

void narrow_operands(const Model& model, const FloatDefinition& definition, Intervals& ranges) {
  using enum FloatOperation;
  const FloatOperation operation = definition.operation;
  const FloatInterval result = ranges[definition.result.number];
  if (operation == Sum) return narrow_by_row(definition.equation, ranges);
  FloatInterval bounds = FloatInterval::all();
  if (operation == Maximum || operation == Magnitude) bounds.max = result.max;
  if (operation == Minimum) bounds.min = result.min;
  if (operation == Magnitude) bounds.min = -result.max;
  for (const Value operand : definition.operands) {
    if (!operand.is_variable()) continue;
    narrow(ranges[operand.number], bounds);
    if (operation != Product && operation != Quotient && operation != Function) continue;
    for (const double sign : {-1, 1}) close_end(model, definition, operand.number, sign, ranges);
  }
}

}  // namespace

FloatInterval rounded_outwards(FloatInterval range) {
  const auto margin = [](double end) { return kOutwards * std::max(1.0, std::abs(end)); };
  return {range.min - margin(range.min), range.max + margin(range.max)};
}

FloatInterval with_infinite_ends(FloatInterval range) {
  return {range.min <= -kFarAway ? -HUGE_VAL : range.min, range.max >= kFarAway ? HUGE_VAL : range.max};
}

void propagate_ranges(const Model& model, const FloatGraph& graph, int sweeps, Intervals& ranges) {
  for (FloatInterval& range : ranges) range = with_infinite_ends(range);
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (const FloatRow& row : graph.rows) {
      if (!row.control && row.comparison != Comparison::Unequal) narrow_by_row(row, ranges);
    }
    for (auto node = graph.nodes.rbegin(); node != graph.nodes.rend(); ++node)
      narrow_operands(model, node->definition, ranges);
    for (const FloatNode& node : graph.nodes) {
      if (!node.is_free()) narrow(ranges[node.variable()], enclosure(model, node.definition, ranges));
    }
  }
}

void tighten_ranges(const Model& model, FloatGraph& graph) {
  constexpr int kSweeps = 2;
  if (graph.reads_open_integer) return;
  propagate_ranges(model, graph, kSweeps, graph.ranges);
  for (FloatInterval& range : graph.ranges) {
    if (std::isinf(range.min)) range.min = std::min(range.max, -kFarAway);
    if (std::isinf(range.max)) range.max = std::max(range.min, kFarAway);
  }
}

}  // namespace utvpi::detail::flatzinc
