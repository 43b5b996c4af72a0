#include "solver/local_search/lowering/roles.hpp"

#include <array>
#include <set>

namespace utvpi::detail::solver::local {
namespace {

// A decision with more values is no choice among names, whatever looks it up or compares it.
constexpr Weight kMostNamed = 200;
// One that is ordered and has no more still has all its values tried.
constexpr Weight kMostTried = 16;

Weight width_of(const Graph& graph, Cell cell) { return graph[cell].range.max - graph[cell].range.min; }

/// By cell, whether it is compared for equality, counted or used as an index.
std::vector<bool> find_uses_by_value(const Graph& graph) {
  std::vector<bool> is_by_value(graph.size());
  std::vector<bool> is_array_by_value(graph.arrays.size());
  for (Cell cell = graph.size(); cell-- > 1;) {
    interruption_point();
    const Function& function = graph[cell];
    const Op op = function.op;
    const bool names = op == Op::Is || op == Op::Lookup || op == Op::Element || op == Op::Tally ||
                       op == Op::Check || (op == Op::Equal && function.count == 2 && function.parameter == 0);
    if (names || (op == Op::Sum && is_by_value[cell])) {
      for (const Affine operand : graph.operands(cell)) is_by_value[operand.cell] = true;
    }
    if (op != Op::Element || !is_by_value[cell] || is_array_by_value[function.parameter]) continue;
    is_array_by_value[function.parameter] = true;
    for (const Affine entry : graph.arrays[function.parameter].entries) is_by_value[entry.cell] = true;
  }
  return is_by_value;
}

/// Finds the times: the starts of tasks, and decisions that are compared with each other. In a sum such as
/// start + duration, the widest decision is the time.
class TimeFinder {
 public:
  TimeFinder(const Graph& graph, std::vector<std::uint8_t>& roles, const std::vector<bool>& is_eligible)
      : graph_(graph),
        roles_(roles),
        widths_(2 * graph.size()),
        array_widths_(2 * graph.arrays.size(), kAbsent),
        is_marked_(2 * graph.size()) {
    for (Cell cell = 1; cell < graph.size(); ++cell) {
      interruption_point();
      if (graph[cell].op == Op::Decision && is_eligible[cell]) widths_[2 * cell] = width_of(graph, cell);
      for (const Weight sign : {1, -1}) {
        Weight& width = widths_[side(cell, sign)];
        const Op op = graph[cell].op;
        if (op == Op::Sum || op == Op::Max || op == Op::AtMost) width = widest(graph.operands(cell), sign);
        if (op != Op::Element) continue;
        Weight& known = array_widths_[side(graph[cell].parameter, sign)];
        if (known == kAbsent) known = widest(graph.arrays[graph[cell].parameter].entries, sign);
        width = known;
      }
    }
  }

  void mark_compared() {
    for (Cell cell = 1; cell < graph_.size(); ++cell) {
      if (graph_[cell].op != Op::AtMost || widths_[side(cell, 1)] == 0 || widths_[side(cell, -1)] == 0)
        continue;
      root_ = cell;
      mark({1, cell, 0}, 1);
      mark({1, cell, 0}, -1);
    }
  }

  /// Marks the time with which the operand rises, or for a sign of -1 falls.
  void mark(Affine operand, Weight sign) {
    std::vector<std::pair<Affine, Weight>> stack{{operand, sign}};
    while (!stack.empty()) {
      interruption_point(4);
      const auto [next, outer] = stack.back();
      stack.pop_back();
      const Cell cell = next.cell;
      if (width(next, outer) == 0 || is_marked_[side(cell, outer * next.scale)]) continue;
      const Weight inner = outer * next.scale;
      is_marked_[side(cell, inner)] = true;
      const Op op = graph_[cell].op;
      if (op == Op::Decision) roles_[cell] = kTime;
      if (op == Op::Element && !marked_arrays_.insert(side(graph_[cell].parameter, inner)).second) continue;
      const std::span<const Affine> parts =
          op == Op::Element ? graph_.arrays[graph_[cell].parameter].entries : graph_.operands(cell);
      for (const Affine part : parts) {
        if (op == Op::Max || op == Op::Element || width(part, inner) == widths_[side(cell, inner)])
          stack.emplace_back(part, inner);
      }
    }
  }

 private:
  static std::size_t side(std::size_t number, Weight sign) { return 2 * number + (sign < 0 ? 1 : 0); }
  [[nodiscard]] Weight width(Affine operand, Weight sign) const {
    const bool is_number = std::abs(operand.scale) == 1 && graph_[operand.cell].op != Op::AtMost;
    return is_number || operand.cell == root_ ? widths_[side(operand.cell, sign * operand.scale)] : 0;
  }
  [[nodiscard]] Weight widest(std::span<const Affine> operands, Weight sign) const {
    Weight most = 0;
    for (const Affine operand : operands) most = std::max(most, width(operand, sign));
    return most;
  }

  const Graph& graph_;
  std::vector<std::uint8_t>& roles_;
  std::vector<Weight>
      widths_;  // by cell and sign, that of the widest eligible decision that moves it step for step
  std::vector<Weight> array_widths_;
  std::vector<bool> is_marked_;
  std::set<std::size_t> marked_arrays_;
  Cell root_ = 0;  // the comparison that is being marked
};

std::uint8_t flipped(std::uint8_t polarity) {
  return polarity == kRising || polarity == kFalling ? kEitherWay - polarity : polarity;
}

}  // namespace

std::vector<std::uint8_t> find_roles(const Formulation& formulation) {
  const Graph& graph = formulation.graph;
  const std::vector<bool> is_by_value = find_uses_by_value(graph);
  std::vector<std::uint8_t> roles(graph.size());
  std::vector<bool> is_ordered(graph.size());
  std::vector<bool> can_start(graph.size());
  for (const auto& [cell, read] : formulation.decisions) {
    is_ordered[cell] = width_of(graph, cell) > (is_by_value[cell] ? kMostNamed : 1);
    can_start[cell] = true;
    roles[cell] = is_ordered[cell] && width_of(graph, cell) > kMostTried ? kAmount : kChoice;
  }
  for (const CircuitForm& circuit : formulation.circuits) {
    for (std::size_t node = 0; node < circuit.next.size(); ++node) {
      for (const Cell cell : {circuit.next[node].cell, circuit.previous[node]}) {
        if (cell != 0) roles[cell] = kSuccessor;
        is_ordered[cell] = can_start[cell] = false;
      }
    }
  }
  TimeFinder starts(graph, roles, can_start);
  for (const ResourceForm& resource : formulation.resources) {
    for (const TaskForm& task : resource.tasks) starts.mark(task.start, 1);
  }
  for (const CalendarForm& calendar : formulation.calendars) starts.mark(calendar.task.start, 1);
  // Where one axis of some rectangles is time, the other is a place, such as a berth.
  for (const auto& axes : formulation.corners) {
    const auto is_time = [&](Affine each) { return roles[each.cell] == kTime; };
    const bool is_first = std::ranges::any_of(axes[0], is_time);
    if (is_first == std::ranges::any_of(axes[1], is_time)) continue;
    for (const Affine place : axes[is_first ? 1 : 0]) {
      if (!can_start[place.cell]) continue;
      roles[place.cell] = kChoice;
      is_ordered[place.cell] = false;
    }
  }
  for (Cell cell = 1; cell < graph.size(); ++cell)
    is_ordered[cell] = is_ordered[cell] || roles[cell] == kTime;
  TimeFinder(graph, roles, is_ordered).mark_compared();

  // A pass carries a role once more round a cycle of arrays.
  for (bool has_changed = true; has_changed;) {
    std::vector<std::uint8_t> arrays(graph.arrays.size(), UINT8_MAX);
    has_changed = false;
    for (Cell cell = 1; cell < graph.size(); ++cell) {
      interruption_point();
      const std::uint8_t before = roles[cell];
      for (const Affine operand : graph.operands(cell)) roles[cell] |= roles[operand.cell];
      if (graph[cell].op == Op::Element) {
        std::uint8_t& known = arrays[graph[cell].parameter];
        if (known == UINT8_MAX) {
          known = 0;
          for (const Affine entry : graph.arrays[graph[cell].parameter].entries) known |= roles[entry.cell];
        }
        roles[cell] |= known;
      }
      has_changed = has_changed || roles[cell] != before;
    }
    has_changed = has_changed && std::ranges::any_of(graph.arrays, &Graph::Array::is_on_cycle);
  }
  return roles;
}

void extend_roles(const Graph& graph, std::vector<std::uint8_t>& roles) {
  for (auto cell = static_cast<Cell>(roles.size()); cell < graph.size(); ++cell) {
    std::uint8_t all = 0;
    for (const Affine operand : graph.operands(cell)) all |= roles[operand.cell];
    if (graph[cell].op == Op::Element) {
      for (const Affine entry : graph.arrays[graph[cell].parameter].entries) all |= roles[entry.cell];
    }
    roles.push_back(all);
  }
}

std::vector<std::uint8_t> find_polarities(const Graph& graph, const Affines& terms) {
  std::vector<std::uint8_t> polarities(graph.size());
  std::vector<std::uint8_t> arrays(graph.arrays.size());
  std::vector<Cell> changed;
  const auto pass = [&](Affine operand, std::uint8_t polarity) {
    const std::uint8_t joined = polarities[operand.cell] | (operand.scale < 0 ? flipped(polarity) : polarity);
    if (std::exchange(polarities[operand.cell], joined) != joined) changed.push_back(operand.cell);
  };
  for (const Affine term : terms) pass(term, kRising);
  while (!changed.empty()) {
    interruption_point();
    const Cell cell = changed.back();
    changed.pop_back();
    const Function& function = graph[cell];
    const std::span<const Affine> operands = graph.operands(cell);
    const std::uint8_t own = polarities[cell];
    const auto is_never_negative = [&](Affine each) { return graph.range(each).min >= 0; };
    std::uint8_t passed = kEitherWay;
    if (function.op == Op::Sum || function.op == Op::Total || function.op == Op::Any ||
        function.op == Op::Max)
      passed = own;
    if (function.op == Op::AtMost) passed = flipped(own);
    if (function.op == Op::Product && std::ranges::all_of(operands, is_never_negative)) passed = own;
    if (function.op == Op::Quotient && operands[1].is_constant() && is_never_negative(operands[1]))
      passed = own;
    // A task that starts later does not end earlier, and its duration mostly counts as part of its end.
    if (function.op == Op::Paused) passed = own;
    if (function.op == Op::Lookup) {
      const std::vector<Weight>& list = graph.lists[function.parameter];
      interruption_point(list.size());
      passed = std::is_sorted(list.begin(), list.end())     ? own
               : std::is_sorted(list.rbegin(), list.rend()) ? flipped(own)
                                                            : passed;
    }
    for (const Affine operand : operands) pass(operand, passed);
    if (function.op != Op::Element || (own & ~arrays[function.parameter]) == 0) continue;
    arrays[function.parameter] |= own;
    for (const Affine entry : graph.arrays[function.parameter].entries) pass(entry, own);
  }
  return polarities;
}

}  // namespace utvpi::detail::solver::local
