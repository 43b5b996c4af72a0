// Variables that are defined by cases.
#include "solver/local_search/lowering/definitions.hpp"

namespace utvpi::detail::solver::local {
namespace {

/// A value of the operand. The cells that are not simple functions take random values, which `drawn` keeps.
Weight sample(const Graph& graph, Affine operand, std::map<Cell, Weight>& drawn, RandomGenerator& random,
              int depth) {
  if (const auto known = drawn.find(operand.cell); known != drawn.end()) return operand.at(known->second);
  const Function& function = graph[operand.cell];
  const Op op = function.op;
  interruption_point(8);
  Weight value = 0;
  if (depth == 0 || (op != Op::Any && op != Op::Is && op != Op::AtMost && op != Op::Equal)) {
    value = op == Op::Decision ? graph.domain(operand.cell).draw(random)
                               : random.between(function.range.min, function.range.max);
  } else {
    Weight sum = 0;
    for (const Affine each : graph.operands(operand.cell))
      sum += sample(graph, each, drawn, random, depth - 1);
    const Weight excess = op == Op::Is ? sum - function.parameter : sum + function.parameter;
    value = (op == Op::Any ? sum > 0 : op == Op::AtMost ? excess <= 0 : excess == 0) ? 1 : 0;
  }
  return operand.at(drawn[operand.cell] = value);
}

/// Whether exactly one of the Booleans is true in each of some random samples.
bool seem_to_partition(const Graph& graph, const Affines& booleans) {
  constexpr int kSamples = 16;
  constexpr int kDepth = 4;
  RandomGenerator random(0);
  for (int samples = 0; samples < kSamples; ++samples) {
    std::map<Cell, Weight> drawn;
    if (std::ranges::count_if(
            booleans, [&](Affine each) { return sample(graph, each, drawn, random, kDepth) == 1; }) != 1)
      return false;
  }
  return true;
}

}  // namespace

// If-then-else is flattened to a new variable with an implied equation for each case.
void Definitions::find_cases() {
  constexpr std::size_t kMostCases = 64;
  struct Case {
    kinds::Linear equation;
    Literals conditions;
    std::uint32_t demand;  // the constraint that demands the equation under the conditions
  };
  std::map<std::uint32_t, std::vector<Case>> cases;
  for (std::uint32_t constraint = 0; constraint < model_.constraint_count(); ++constraint) {
    interruption_point(4);
    const auto [guard, if_false] = model_.control_of(constraint);
    const auto linear =
        guard != kTrue && if_false == kFalse ? copy_of<kinds::Linear>(model_, constraint) : std::nullopt;
    if (!linear || linear->relation != Relation::Equal || linear->sum.empty()) continue;
    const std::uint32_t variable = variable_of(std::ranges::max(linear->sum, {}, &Summand::node).node);
    if (!are_unclaimed({{plus(variable), 0}}) || is_start_[variable] ||
        std::abs(coefficient_in(*linear, variable)) != 1)
      continue;
    Case own{*linear, {guard}, constraint};
    if (is_used_[constraint]) {
      const std::span<const Use> uses = uses_[variable_of(guard.node)];
      if (uses.size() != 2) continue;
      own.demand = uses[uses[0].constraint == constraint ? 1 : 0].constraint;
      auto clause = copy_of<kinds::Clause>(model_, own.demand);
      if (!clause || model_.control_of(own.demand) != kAlways || std::erase(clause->literals, guard) != 1)
        continue;
      own.conditions.clear();
      for (const Literal literal : clause->literals) own.conditions.push_back(!literal);
    }
    cases[variable].push_back(std::move(own));
  }
  for (auto& [variable, all] : cases) {
    const auto differs = [&first = all.front().equation](const Case& each) {
      return each.equation.sum.size() > 1 || each.equation.d != first.d;
    };
    if (all.size() < 2 || all.size() > kMostCases || std::ranges::none_of(all, differs)) continue;
    // The first case holds by construction. Unless the only other is its opposite, the others stay
    // constraints.
    std::stable_partition(all.begin(), all.end(),
                          [](const Case& each) { return each.equation.sum.size() > 1; });
    Numbers inputs;
    for (const Case& each : all) {
      append_variables(each.equation, inputs);
      append_variables(each.conditions, inputs);
    }
    const auto build = [this, variable = variable, all = all] {
      Affines conditions;
      for (const Case& each : all) {
        Affines parts;
        for (const Literal literal : each.conditions) parts.push_back(lowering_.of(literal));
        conditions.push_back(graph_.all(parts));
      }
      const bool are_opposite = all.size() == 2 && conditions[0] == !conditions[1];
      is_used_[all.back().demand] = are_opposite;
      if (!are_opposite && !seem_to_partition(graph_, conditions)) {
        is_used_[all.front().demand] = false;
        lowering_.out.variables[variable] = lowering_.decision_for(variable);
        return;
      }
      Affine value;
      for (std::size_t place = all.size(); place-- > 0;) {
        const Form rest = lowering_.form_of(all[place].equation, variable);
        const Affine own = graph_.sum(coefficient_in(all[place].equation, variable) > 0 ? -rest : rest);
        value = place + 1 == all.size() ? own : graph_.choose(conditions[place], own, value);
      }
      bind({plus(variable), 0}, value);
    };
    add_rule({{variable}, {all.front().demand}, build, inputs, false});
  }
}

}  // namespace utvpi::detail::solver::local
