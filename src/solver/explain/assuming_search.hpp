// One learner that answers many questions on one problem, and keeps all that it learns from them.
#pragma once

#include "solver/cdcl/search/cdcl_solver.hpp"

namespace utvpi::detail::solver {

class AssumingSearch {
 public:
  /// The problem is presolved with the variables of all later assumptions in its projection, and must outlive
  /// this.
  AssumingSearch(const Problem& problem, SearchOptions options);

  struct Reply {
    Verdict verdict = Verdict::Undecided;
    Literals core = {};  // the assumptions to blame
    Assignment solution = {};
  };
  /// The first call loads the problem, beyond `allowance`. If it throws Interrupted, it must not be asked
  /// again.
  Reply ask(const Literals& assumptions, std::int64_t allowance);

  /// Once it has seen a limit or has given up, it decides nothing.
  [[nodiscard]] bool is_spent() const { return exchange_.finished(); }
  [[nodiscard]] const CdclSolver& solver() const { return solver_; }
  /// What it has learned, if that can be of use.
  [[nodiscard]] SharedClauses knowledge() const {
    return open_.value_or(false) && !is_spent() ? solver_.knowledge() : SharedClauses();
  }

 private:
  Reply search(const Literals& assumptions, std::int64_t allowance);

  const SearchOptions options_;
  const Observer nobody_;
  Exchange exchange_;
  CdclSolver solver_;
  std::optional<bool> open_;  // once it is loaded, whether the problem may have a solution
};

}  // namespace utvpi::detail::solver
