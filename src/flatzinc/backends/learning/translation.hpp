// From a model to a problem for the learning search.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "flatzinc/backends/learning/views.hpp"
#include "flatzinc/model.hpp"
#include "solver/core/problem.hpp"

namespace utvpi::detail::flatzinc {

struct Translation {
  /// What the search cannot explain. If it is set, the rest means nothing.
  std::optional<std::string> obstacle;
  const Constraint* refused = nullptr;  // the obstacle, if it is a constraint
  solver::Problem problem;              // not yet presolved
  std::vector<View> views;              // by variable
  View cost{solver::kZero, 0};          // the objective, negated when maximising

  /// Whether more than unconditional UTVPI constraints and bounds is left.
  [[nodiscard]] bool has_choices() const;
  [[nodiscard]] std::vector<Integer> model_values(const solver::Assignment& values) const;
};

/// With `enumerate`, the problem's projection is the model's output.
Translation translate(const Model& model, bool enumerate);

}  // namespace utvpi::detail::flatzinc
