// Measures what each task of a resource adds to a sum objective, as a function of its start. Each start is
// probed across its window, so it does not matter how the model connects the objective's terms to it.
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
  CostSurvey(CdclSolver& solver, const ObjectiveTerms& terms, std::vector<MandatoryTask> tasks,
             TimeGrid grid);

  [[nodiscard]] bool is_complete() const { return surveyed_ == tasks_.size(); }
  /// Surveys one more task. Returns false if the problem has no further solution.
  bool advance();
  /// Whether over half of the tasks have been surveyed, and none raised a term.
  [[nodiscard]] bool is_barren() const { return 2 * surveyed_ > tasks_.size() && owners_.empty(); }
  [[nodiscard]] Prices prices(Weight capacity) const;

 private:
  /// The task that raises a term most. Only that task is charged for the term.
  struct TermOwner {
    std::size_t task = 0;
    double area = 0;            // the sum of `rises`
    std::vector<Weight> rises;  // by cell, above the term's first lower bound
  };
  using Rises = std::map<std::size_t, std::vector<Weight>>;  // by term

  bool probe(Node start, bool later, Rises& rises);

  CdclSolver& solver_;
  const ObjectiveTerms& terms_;
  std::vector<MandatoryTask> tasks_;
  TimeGrid grid_;
  std::vector<Weight> first_lowers_;               // by term
  std::unordered_map<Node, std::size_t> term_of_;  // by the node whose upper bound drops as the term rises
  std::map<std::size_t, TermOwner> owners_;        // by term
  std::size_t surveyed_ = 0;
};

}  // namespace utvpi::detail::solver
