// Which variables meet in a clause, an edge or a constraint. A value literal stands for its integer.
#pragma once

#include <algorithm>
#include <array>

#include "solver/cdcl/inference.hpp"

namespace utvpi::detail::solver {

class ConstraintGraph {
 public:
  /// It leaves out what the bounds fix.
  ConstraintGraph(const Problem& problem, const ValueLinks& values, const Box& bounds)
      : constraints_of(problem.variable_count()) {
    const auto add = [&](const auto& parts) {
      std::vector<std::uint32_t> variables;
      for (const auto& part : parts) {
        interruption_point();
        const ValueLinks::Entry* value = values.meaning_of(variable_of(part.node));
        if (!bounds.fixed(part.node))
          variables.push_back(variable_of(value != nullptr ? value->x : part.node));
      }
      add_constraint(std::move(variables));
    };
    for (const Literals& clause : problem.clauses) add(clause);
    for (const auto& [guard, edge] : problem.edges)
      add(std::array{guard, at_most(edge.p, 0), at_most(edge.q, 0)});
    for (const std::unique_ptr<Constraint>& constraint : problem.constraints) add(constraint->uses());
  }

  std::vector<std::vector<std::uint32_t>> members;         // by constraint
  std::vector<std::vector<std::uint32_t>> constraints_of;  // by variable

 private:
  void add_constraint(std::vector<std::uint32_t> variables) {
    std::ranges::sort(variables);
    variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
    if (variables.size() < 2 || (!members.empty() && variables == members.back())) return;
    for (const std::uint32_t variable : variables) {
      interruption_point();
      constraints_of[variable].push_back(static_cast<std::uint32_t>(members.size()));
    }
    members.push_back(std::move(variables));
  }
};

}  // namespace utvpi::detail::solver
