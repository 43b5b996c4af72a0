// From a model to a problem for the learning search.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "flatzinc/learning/views.hpp"
#include "flatzinc/model.hpp"
#include "learning/problem.hpp"

namespace utvpi::detail::flatzinc {

struct Translation {
  /// What the search cannot explain. If it is set, the rest means nothing.
  std::optional<std::string> obstacle;
  const Constraint* refused = nullptr;  // the obstacle, if it is a constraint
  learning::Problem problem;            // not yet prepared
  std::vector<View> views;              // by variable
  View cost{learning::kZero, 0};        // the objective, negated when maximising

  /// Whether more than unconditional UTVPI constraints and bounds is left.
  [[nodiscard]] bool has_choices() const;
  [[nodiscard]] std::vector<int> model_values(const learning::Assignment& values) const;
};

/// With `enumerate`, the problem's projection is the model's output.
Translation translate(const Model& model, bool enumerate);

}  // namespace utvpi::detail::flatzinc
