// Which variables meet in a clause, an edge or a constraint. A value literal stands for its integer.
#pragma once

#include <algorithm>
#include <array>

#include "solver/cdcl/inference.hpp"

namespace utvpi::detail::solver {

class ConstraintGraph {
 public:
  /// It leaves out what the bounds fix, and relations of more members.
  ConstraintGraph(const Problem& problem, const ValueLinks& values, const Box& bounds,
                  std::size_t most_members = SIZE_MAX)
      : of(problem.variable_count()), values_(values), bounds_(bounds), most_members_(most_members) {
    for (const Literals& clause : problem.clauses) add(clause);
    for (const auto& [guard, edge] : problem.edges)
      add(std::array{guard, at_most(edge.p, 0), at_most(edge.q, 0)});
    for (const std::unique_ptr<Constraint>& constraint : problem.constraints) add(constraint->uses());
  }

  /// Each part has a `node`.
  template <class Parts>
  void add(const Parts& parts) {
    std::vector<std::uint32_t> met;
    for (const auto& part : parts) {
      interruption_point();
      const ValueLinks::Entry* value = values_.meaning_of(variable_of(part.node));
      if (!bounds_.fixed(part.node)) met.push_back(variable_of(value != nullptr ? value->x : part.node));
    }
    std::sort(met.begin(), met.end());
    met.erase(std::unique(met.begin(), met.end()), met.end());
    if (met.size() < 2 || met.size() > most_members_ || (!members.empty() && met == members.back())) return;
    for (const std::uint32_t member : met) {
      interruption_point();
      of[member].push_back(static_cast<std::uint32_t>(members.size()));
    }
    members.push_back(std::move(met));
  }

  std::vector<std::vector<std::uint32_t>> members;  // by relation
  std::vector<std::vector<std::uint32_t>> of;       // by variable, those that it is a member of

 private:
  const ValueLinks& values_;
  const Box& bounds_;
  std::size_t most_members_;
};

}  // namespace utvpi::detail::solver
