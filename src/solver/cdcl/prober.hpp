// Probing: propagation on a copy of a part of a problem, to see what some literals imply.
#pragma once

#include <algorithm>
#include <span>

#include "solver/cdcl/inference.hpp"

namespace utvpi::detail::solver {

/// `load` and `assume` return false on a conflict. They throw TrailOverflow if bounds creep, which they may
/// in a part where the whole fails at once.
class Prober {
 public:
  Prober(Problem part, const Parameters& parameters, std::int64_t longest_trail)
      : problem(std::move(part)), inference_(problem, brief(parameters, longest_trail)) {
    inference_.limits_root = true;
  }

  /// Call it first.
  bool load() { return inference_.load(); }

  /// Opens a level, assumes the literals and propagates. The level stays open after a conflict too.
  bool assume(std::span<const Literal> literals) {
    inference_.open_level();
    return std::ranges::all_of(literals, [&](Literal each) { return inference_.state.assume(each); }) &&
           inference_.propagate();
  }

  /// Takes back the last level.
  void undo() {
    constexpr std::size_t kPerEvent = 10;
    charge(kPerEvent);
    inference_.backtrack(state().level() - 1, [&](const State::Event& /*event*/) { charge(kPerEvent); });
  }

  void charge(std::size_t steps) { inference_.state.charge(steps); }
  [[nodiscard]] std::int64_t work() const { return inference_.work(); }
  [[nodiscard]] const State& state() const { return inference_.state; }

  const Problem problem;

 private:
  static Parameters brief(Parameters parameters, std::int64_t longest_trail) {
    parameters.disable_paths();
    parameters.longest_trail = longest_trail;
    return parameters;
  }

  Inference inference_;
};

}  // namespace utvpi::detail::solver
