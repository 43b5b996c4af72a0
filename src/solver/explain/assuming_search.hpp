// Incremental solving under assumptions (Eén and Sörensson, 2003): learned clauses serve all later questions.
#pragma once

#include "solver/cdcl/search/cdcl_solver.hpp"

namespace utvpi::detail::solver {

class AssumingSearch {
 public:
  /// The problem must outlive this, and be presolved with the variables of all assumptions in its projection.
  AssumingSearch(const Problem& problem, SearchOptions options);

  struct Reply {
    Verdict verdict = Verdict::Undecided;
    Literals core = {};  // the assumptions to blame
    Assignment solution = {};
  };
  /// The first call also loads the problem, on top of `allowance`. After Interrupted, do not call it again.
  Reply ask(const Literals& assumptions, std::int64_t allowance);

  /// After a limit or a trail overflow, every reply is Undecided.
  [[nodiscard]] bool is_spent() const { return exchange_.finished(); }
  [[nodiscard]] const CdclSolver& solver() const { return solver_; }
  /// The learned clauses, or none unless the search is loaded, unrefuted and still usable.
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
