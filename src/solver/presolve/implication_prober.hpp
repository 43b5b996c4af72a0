// Probing for presolve: propagates assumptions through the whole problem except its cumulative resources.
#pragma once

#include <algorithm>

#include "solver/cdcl/prober.hpp"
#include "solver/constraints/cumulative.hpp"

namespace utvpi::detail::solver {

class ImplicationProber : private Prober {
 public:
  explicit ImplicationProber(const Problem& whole)
      : Prober(whole.part({}, is_no_resource), {}, kLongestTrail) {
    spent_ = !settles([&] { return load(); }) || spent_;
  }

  using Prober::problem;
  using Prober::state;

  /// Adds to the current assumptions, and returns false on a conflict. Past the budget it deduces nothing.
  bool assume_all(const Literals& literals) {
    spent_ = is_spent();
    return spent_ || settles([&] { return assume(literals); });
  }
  void undo() {
    while (state().level() > 0) Prober::undo();
  }
  bool refutes(const Literals& literals) {
    const bool possible = assume_all(literals);
    undo();
    return !possible;
  }
  /// Whether propagation shows that exactly one of the options holds. Drops the options that cannot hold,
  /// and calls `visit` with each other one assumed.
  template <class Visit>
  bool splits_into(Literals& options, Visit&& visit) {
    Literals none;
    for (const Literal option : options) none.push_back(!option);
    if (is_spent() || !refutes(none)) return false;
    Literals possible;
    for (const Literal option : options) {
      charge(none.size());
      const bool holds = assume_all({option});
      const auto others = std::ranges::count_if(none, [&](Literal each) { return state().holds(each); });
      const bool alone = !spent_ && others == std::ssize(none) - 1;
      if (holds && alone) visit();
      undo();
      if (holds && !alone) return false;
      if (holds) possible.push_back(option);
    }
    options = std::move(possible);
    return !options.empty();
  }

  void charge(std::size_t steps) {
    Prober::charge(steps);
    interruption_point(1 + steps);
  }
  [[nodiscard]] bool is_spent() const { return spent_ || work() > kMostWork; }

 private:
  static constexpr std::int64_t kMostWork = 60'000'000;
  static constexpr std::int64_t kLongestTrail = 1'000'000;

  static bool is_no_resource(const Constraint& each) {
    return dynamic_cast<const Cumulative*>(&each) == nullptr;
  }

  // Bounds that creep are left to the search.
  template <class Propagate>
  bool settles(Propagate&& propagate) {
    try {
      return propagate();
    } catch (const TrailOverflow&) {
      spent_ = true;
      return true;
    }
  }

  bool spent_ = false;
};

}  // namespace utvpi::detail::solver
