// Propagation on a copy of a part of a problem, to see what some literals imply.
#pragma once

#include <algorithm>
#include <span>

#include "solver/cdcl/inference.hpp"

namespace utvpi::detail::solver {

/// Bounds can creep in the part where the whole would fail at once. That throws TrailOverflow.
class Sandbox {
 public:
  [[nodiscard]] const State& state() const { return inference_.state; }

  const Problem problem;

 protected:
  Sandbox(Problem part, const Parameters& parameters, std::int64_t longest_trail)
      : problem(std::move(part)), inference_(problem, brief(parameters, longest_trail)) {
    inference_.limits_root = true;
  }

  /// Adds a level, whether or not they can hold.
  bool assume(std::span<const Literal> literals) {
    inference_.open_level();
    return std::all_of(literals.begin(), literals.end(),
                       [&](Literal each) { return inference_.state.assume(each); }) &&
           inference_.propagate();
  }

  Inference inference_;

 private:
  static Parameters brief(Parameters parameters, std::int64_t longest_trail) {
    parameters.disable_paths();
    parameters.longest_trail = longest_trail;
    return parameters;
  }
};

}  // namespace utvpi::detail::solver
