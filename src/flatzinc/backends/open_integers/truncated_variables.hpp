// A `var int` is *open*: it has no bounds in the model, but a finite range in the search. It is *truncated*
// if its implied bounds reach beyond that range, so that the search may miss solutions.
#pragma once

#include <optional>
#include <vector>

#include "flatzinc/backends/width.hpp"
#include "flatzinc/predicates/narrowing.hpp"
#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

class TruncatedVariables {
 public:
  /// `searched` is the model with the ranges of the search. Only solutions that cost less than `cost` count.
  TruncatedVariables(const Model& model, const Model& searched, std::optional<Number> cost);

  [[nodiscard]] bool has(Value value) const { return value.is_variable() && is_truncated_[value.number]; }
  [[nodiscard]] bool occur_in(const Arguments& arguments) const {
    return arguments.any([this](Value value) { return has(value); });
  }
  [[nodiscard]] const std::vector<int>& all() const { return all_; }

  [[nodiscard]] const Bounds& implied_bounds() const { return bounds_; }
  [[nodiscard]] Range implied_bounds(int variable) const { return bounds_.by_variable[variable]; }
  /// The largest r such that the search covers all of the variable's possible values in -r..r.
  [[nodiscard]] Integer covered_radius(int variable) const;
  /// The largest magnitude of a constant, a set, or a variable that is not truncated.
  [[nodiscard]] double magnitude_of(Value value) const;

  const Model& model;
  const std::optional<Number> cost;

 private:
  const Model& searched_;
  Bounds bounds_;
  std::vector<bool> is_truncated_;
  std::vector<int> all_;
};

}  // namespace utvpi::detail::flatzinc
