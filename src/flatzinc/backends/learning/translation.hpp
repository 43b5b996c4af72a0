// From FlatZinc to the solver's model, and from that to a problem for the learning search.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "flatzinc/backends/learning/views.hpp"
#include "flatzinc/reading/annotations.hpp"
#include "flatzinc/reading/lock_analysis.hpp"
#include "flatzinc/solution.hpp"
#include "solver/cdcl/problem.hpp"
#include "solver/support/parameters.hpp"

namespace utvpi::detail::flatzinc {

struct Translation {
  /// What the solver cannot take. If it is set, the rest means nothing.
  std::optional<std::string> obstacle;
  const Constraint* refused = nullptr;  // the obstacle, if it is a constraint
  solver::Model stated;
  solver::Problem problem;  // its encoding, not yet presolved
  SolverVariables variables;
  HalfReification half_reification;
  View cost{solver::kZero, 0};  // the objective, negated when maximising

  [[nodiscard]] Solution solution(const solver::Assignment& values) const;

  // These give literals for the presolved problem.
  void append_value(int variable, Integer value, solver::Literals& literals) const;
  void append_members(int variable, const Ranges& members, solver::Literals& literals) const;
  [[nodiscard]] solver::Literals literals_of(const Model& model, const Solution& solution) const;
  [[nodiscard]] solver::Literal at_most(View view, Wide value) const;
};

/// What rules the learning search out, as far as the variables tell.
std::optional<std::string> find_unfit_variable(const Model& model, const solver::Parameters& parameters);

/// Roughly how many value literals the translation will make. They can far outnumber the model's own parts.
std::int64_t estimate_listed_values(const Model& model);

/// With `enumerate`, the problem's projection is the model's output. `solution` reads the model again.
Translation translate(const Model& model, const Annotations& annotations, bool enumerate,
                      const solver::Parameters& parameters);

}  // namespace utvpi::detail::flatzinc
