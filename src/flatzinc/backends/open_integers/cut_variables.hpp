// A `var int` is *open*: it has no bounds in the model, but a range in the search. It is *cut* where that
// range leaves out values that the constraints, as far as bounds tell, allow.
#pragma once

#include <optional>
#include <vector>

#include "flatzinc/backends/width.hpp"
#include "flatzinc/predicates/narrowing.hpp"
#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

class CutVariables {
 public:
  /// `searched` is the model with the ranges of the search. Only solutions that cost less than `cost` count.
  CutVariables(const Model& model, const Model& searched, std::optional<Number> cost);

  [[nodiscard]] bool has(Value value) const { return value.is_variable() && is_cut_[value.number]; }
  [[nodiscard]] bool touch(const Arguments& arguments) const {
    return arguments.any([this](Value value) { return has(value); });
  }
  [[nodiscard]] const std::vector<int>& all() const { return all_; }

  [[nodiscard]] const Bounds& true_bounds() const { return bounds_; }
  [[nodiscard]] Range true_bounds(int variable) const { return bounds_.by_variable[variable]; }
  /// How far from 0 a cut variable's range holds all its values.
  [[nodiscard]] Integer reach(int variable) const;
  /// Of a constant, a set, or a variable that is not cut.
  [[nodiscard]] double magnitude_of(Value value) const;

  const Model& model;
  const std::optional<Number> cost;

 private:
  const Model& searched_;
  Bounds bounds_;
  std::vector<bool> is_cut_;
  std::vector<int> all_;
};

}  // namespace utvpi::detail::flatzinc
