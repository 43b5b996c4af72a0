// Propagation on a copy of a part of a problem, to see what some literals imply.
#pragma once

#include <algorithm>
#include <span>

#include "solver/cdcl/inference.hpp"

namespace utvpi::detail::solver {

/// Propagation throws TrailOverflow if bounds creep, which they may in a part where the whole fails at once.
class Sandbox {
 public:
  [[nodiscard]] const State& state() const { return inference_.state; }

  const Problem problem;

 protected:
  Sandbox(Problem part, const Parameters& parameters, std::int64_t longest_trail)
      : problem(std::move(part)), inference_(problem, brief(parameters, longest_trail)) {
    inference_.limits_root = true;
  }

  /// Opens a level, assumes the literals and propagates. The level stays open after a conflict too.
  bool assume(std::span<const Literal> literals) {
    inference_.open_level();
    return std::ranges::all_of(literals, [&](Literal each) { return inference_.state.assume(each); }) &&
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
