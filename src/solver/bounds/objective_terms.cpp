#include "solver/bounds/objective_terms.hpp"

#include <algorithm>
#include <map>

namespace utvpi::detail::solver {
namespace {

/// By node, a defining row: node >= a sum. The node is the objective, or the widest term of an equation.
std::map<Node, const LinearRow*> find_definitions(const Problem& problem,
                                                  const std::vector<LinearRow>& rows) {
  std::map<Node, std::vector<const LinearRow*>> candidates;
  for (const LinearRow& row : rows) {
    interruption_point();
    const auto rank = [&](const Summand& each) {
      return std::pair(variable_of(each.node) == variable_of(*problem.objective),
                       Wide{each.coefficient} * problem.width(each.node));
    };
    const Summand& widest = *std::ranges::max_element(row.sum, {}, rank);
    if (widest.coefficient == 1 && problem.width(widest.node) > 1)
      candidates[opposite(widest.node)].push_back(&row);
  }
  std::map<Node, const LinearRow*> definitions;
  for (const auto& [node, own] : candidates) {
    const auto reverse = candidates.find(opposite(node));
    const auto is_equation = [&](const LinearRow* row) {
      const auto is_reverse = [&](const LinearRow* other) {
        interruption_point();
        return other->d == -row->d && other->sum.size() == row->sum.size();
      };
      return reverse != candidates.end() && std::ranges::any_of(reverse->second, is_reverse);
    };
    if (const auto equation = std::ranges::find_if(own, is_equation); equation != own.end())
      definitions[node] = *equation;
    if (own.size() == 1 && node == problem.objective) definitions[node] = own.front();
  }
  return definitions;
}

}  // namespace

ObjectiveTerms find_objective_terms(const Problem& problem) {
  constexpr Weight kLargestCoefficient = Weight{1} << 40;
  std::vector<LinearRow> rows;
  for (const std::unique_ptr<Constraint>& constraint : problem.constraints) {
    interruption_point();
    constraint->linearise(rows);
  }
  std::erase_if(rows, [&](const LinearRow& row) { return !problem.holds(row.guard); });
  const std::map<Node, const LinearRow*> definitions = find_definitions(problem, rows);

  ObjectiveTerms terms;
  std::map<std::uint32_t, Wide> weights;  // of +x
  std::vector<bool> expanded(problem.variable_count());
  for (std::vector<Summand> waiting{{1, *problem.objective}}; !waiting.empty();) {
    const auto [weight, node] = waiting.back();
    waiting.pop_back();
    interruption_point();
    const auto definition = definitions.find(node);
    const auto is_small = [weight = weight](const Summand& each) {
      return each.coefficient <= kLargestCoefficient / weight;
    };
    if (definition == definitions.end() || expanded[variable_of(node)] ||
        !std::ranges::all_of(definition->second->sum, is_small) ||
        std::max(definition->second->d, -definition->second->d) > kValueLimit) {
      weights[variable_of(node)] += is_minus(node) ? -weight : weight;
      continue;
    }
    expanded[variable_of(node)] = true;
    terms.constant -= weight * definition->second->d;
    for (const Summand& each : definition->second->sum) {
      if (each.node != opposite(node)) waiting.push_back({weight * each.coefficient, each.node});
    }
  }
  for (const auto& [variable, weight] : weights) {
    const Wide size = weight > 0 ? weight : -weight;
    if (size > kLargestCoefficient) return {{{1, *problem.objective}}, 0};
    if (size > 0)
      terms.sum.push_back({static_cast<Weight>(size), weight > 0 ? plus(variable) : minus(variable)});
  }
  return terms;
}

}  // namespace utvpi::detail::solver
