#include "solver/local_search/expressions/evaluation.hpp"

#include "engine/interruption.hpp"

namespace utvpi::detail::solver::local {
namespace {

Weight sum_of(std::span<const Affine> terms, const CellValues& values) {
  Weight sum = 0;
  for (const Affine& term : terms) {
    if (values[term.cell] == kAbsent) return kAbsent;
    sum += term.scale * values[term.cell];
  }
  return sum;
}

Weight total_of(const Graph& graph, Cell cell, const CellValues& values) {
  Weight sum = 0;
  for (const Affine& term : graph.operands(cell))
    sum += term.scale * (values[term.cell] == kAbsent ? graph.rest(term.cell) : values[term.cell]);
  return sum;
}

Weight any_of(std::span<const Affine> booleans, const CellValues& values) {
  Weight result = 0;
  for (const Affine& each : booleans) {
    const Weight truth = value_in(values, each);
    if (truth == 1) return 1;
    result = std::min(result, truth);
  }
  return result;
}

Weight power_of(Weight base, Weight exponent) {
  if (base == 1 || base == -1) return exponent % 2 == 0 ? 1 : base;
  if (exponent <= 0 || base == 0) return exponent == 0 ? 1 : 0;
  Weight power = 1;
  for (; exponent > 0 && std::abs(power) < kLargest; --exponent) power = saturated(Wide{power} * base);
  return power;
}

Weight time_taken(const std::vector<Interval>& breaks, Weight start, Weight work) {
  Weight end = start + work;
  auto next = std::ranges::partition_point(breaks, [&](Interval each) { return each.max <= start; });
  for (; next != breaks.end() && std::max(next->min, start) < end; ++next)
    end += next->max - std::max(next->min, start);
  return end - start;
}

Weight binary_function(const Graph& graph, const Function& function, Weight x, Weight y) {
  if (x == kAbsent || y == kAbsent) return kAbsent;
  if (function.op == Op::Product) return saturated(Wide{x} * y);
  if (function.op == Op::Quotient) return y == 0 ? 0 : x / y;
  if (function.op == Op::Modulo) return y == 0 ? 0 : x % y;
  const Weight result =
      function.op == Op::Power ? power_of(x, y) : time_taken(*graph.calendars[function.parameter], x, y);
  return std::clamp(result, function.range.min, function.range.max);
}

// Its operands are its constraint's variables, in the model's order.
Weight checked_by_model(const Graph& graph, Cell cell, const CellValues& values) {
  const std::span<const Affine> operands = graph.operands(cell);
  if (std::ranges::any_of(operands, [&](Affine each) { return values[each.cell] == kAbsent; }))
    return kAbsent;
  const auto constraint = static_cast<std::uint32_t>(graph[cell].parameter);
  const std::vector<std::uint32_t> variables = graph.model->variables_of(constraint);
  graph.scratch.resize(graph.model->variable_count());
  for (std::size_t i = 0; i < variables.size(); ++i)
    graph.scratch[variables[i]] = value_in(values, operands[i]);
  return graph.model->is_met(constraint, graph.scratch) ? 1 : 0;
}

void count_afresh(const Graph& graph, Cell tally, CellValues& values) {
  for (Cell bin = tally + 1; bin < graph.size() && graph[bin].op == Op::Bin; ++bin) values[bin] = 0;
  values[tally] = 0;
  const std::span<const Affine> operands = graph.operands(tally);
  std::vector<Weight> seen;
  for (std::size_t i = 0; i < operands.size(); ++i) {
    const Weight value = value_in(values, operands[i]);
    if (value == kAbsent) continue;
    values[graph.bin(tally, value)] += graph.lists[graph[tally].parameter][i];
    seen.push_back(value);
  }
  std::sort(seen.begin(), seen.end());
  values[tally] = seen.end() - std::unique(seen.begin(), seen.end());
}

}  // namespace

Weight evaluate(const Graph& graph, Cell cell, const CellValues& values) {
  const Function& function = graph[cell];
  const std::span<const Affine> operands = graph.operands(cell);
  const Weight first = operands.empty() ? 0 : value_in(values, operands[0]);
  switch (function.op) {
    case Op::Sum:
      return sum_of(operands, values);
    case Op::Total:
      return total_of(graph, cell, values);
    case Op::AtMost:
    case Op::Equal: {
      const Weight sum = sum_of(operands, values);
      if (sum == kAbsent) return kAbsent;
      return sum == -function.parameter || (function.op == Op::AtMost && sum < -function.parameter) ? 1 : 0;
    }
    case Op::Is:
      return first == function.parameter ? 1 : 0;
    case Op::Member:
      return first == kAbsent ? kAbsent : graph.sets[function.parameter].contains(first) ? 1 : 0;
    case Op::Any:
      return any_of(operands, values);
    case Op::Max: {
      Weight most = first;
      for (const Affine& each : operands.subspan(1)) most = std::max(most, value_in(values, each));
      return most == kAbsent ? kAbsent : std::max(most, function.range.min);
    }
    case Op::Lookup:
      return first == kAbsent ? kAbsent : entry_at(graph.lists[function.parameter], first);
    case Op::Element: {
      if (first == kAbsent) return kAbsent;
      const Weight entry = value_in(values, entry_at(graph.arrays[function.parameter].entries, first));
      return entry == kAbsent ? kAbsent : std::clamp(entry, function.range.min, function.range.max);
    }
    case Op::Check:
      return checked_by_model(graph, cell, values);
    default:
      return binary_function(graph, function, first, value_in(values, operands[1]));
  }
}

void evaluate_afresh(const Graph& graph, CellValues& values) {
  // A cycle through an array takes a pass for each of its links. One that is really selected never settles.
  std::size_t passes = 1;
  for (const Graph::Array& array : graph.arrays) passes += array.is_on_cycle ? array.entries.size() : 0;
  for (bool has_changed = true; has_changed && passes > 0; --passes) {
    has_changed = false;
    for (Cell cell = 1; cell < graph.size(); ++cell) {
      const Op op = graph[cell].op;
      interruption_point(1 + graph[cell].count);
      if (op == Op::Decision || op == Op::Bin) continue;
      const Weight before = values[cell];
      if (op == Op::Tally) {
        count_afresh(graph, cell, values);
      } else {
        values[cell] = evaluate(graph, cell, values);
      }
      has_changed = has_changed || values[cell] != before;
    }
  }
}

}  // namespace utvpi::detail::solver::local
