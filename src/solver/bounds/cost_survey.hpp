// What each task of a resource adds to an objective that is a sum, as a function of its start. Each start is
// moved through its window and propagated, so it does not matter how the model ties the terms to it.
#pragma once

#include <map>
#include <unordered_map>

#include "solver/bounds/lagrangian_prices.hpp"
#include "solver/bounds/objective_terms.hpp"
#include "solver/cdcl/search/cdcl_solver.hpp"

namespace utvpi::detail::solver {

/// For use at a fixpoint of level 0.
class CostSurvey {
 public:
  CostSurvey(CdclSolver& solver, const ObjectiveTerms& terms, std::vector<Block> blocks, TimeGrid grid);

  [[nodiscard]] bool is_complete() const { return surveyed_ == blocks_.size(); }
  /// Surveys one more task. Returns false if the problem has no further solution.
  bool advance();
  /// Whether half of the tasks have gone by, and moved no term.
  [[nodiscard]] bool is_barren() const { return 2 * surveyed_ > blocks_.size() && claims_.empty(); }
  [[nodiscard]] Prices prices(Weight capacity) const;

 private:
  /// The task that raises a term most, which alone is charged for it.
  struct Claim {
    std::size_t block = 0;
    double area = 0;
    std::vector<Weight> rises;  // by cell, above the term's first lower bound
  };
  using Rises = std::map<std::size_t, std::vector<Weight>>;  // by term

  bool push(Node start, bool later, Rises& rises);

  CdclSolver& solver_;
  const ObjectiveTerms& terms_;
  std::vector<Block> blocks_;
  TimeGrid grid_;
  std::vector<Weight> first_lowers_;               // by term
  std::unordered_map<Node, std::size_t> term_of_;  // by the node whose upper bound drops as the term rises
  std::map<std::size_t, Claim> claims_;            // by term
  std::size_t surveyed_ = 0;
};

}  // namespace utvpi::detail::solver
