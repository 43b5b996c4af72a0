// Explains a finished search: finds a minimal unsatisfiable subset (MUS) of the user's constraints, the parts
// and bounds in it that matter, and relaxations and a correction set that remove it.
#pragma once

#include <functional>
#include <memory>

#include "flatzinc/explanation/excerpt_solver.hpp"
#include "flatzinc/explanation/wording.hpp"
#include "flatzinc/listener.hpp"

namespace utvpi::detail::flatzinc {

bool has_assumptions(const Model& model);

class Explainer {
 public:
  /// Called whenever the explanation improves, with a function that gives the result so far. Another thread
  /// may call that function for as long as the Explainer lives.
  using ResultCallback = std::function<void(std::function<Result()>)>;

  /// `model` has its declared domains. `refutation` is the work that the answer took, which scales the
  /// budgets.
  Explainer(const Model& model, const Options& options, Listener& listener, std::int64_t refutation,
            Result result, ResultCallback on_result);

  /// Each adds to the result. If the listener has an incumbent, they explain why no solution is better.
  void find_core();
  void explain();
  void add_chain(const Model& solved, const Solution& solution);

  [[nodiscard]] const Result& result() const { return result_; }

 private:
  [[nodiscard]] Explanation describe_conflict(const solver::Parts& conflict, bool minimal) const;
  Pieces add_details(const solver::Parts& conflict);
  void add_relaxations(const solver::Parts& conflict, const Pieces& needed);
  void add_repair(solver::Oracle& oracle, const solver::Parts& conflict);
  Explanation::Advice& advice_on(const Pieces& loosened);
  void publish(std::string_view message);

  Listener& listener_;
  const Outline outline_;
  const Wording wording_;
  ExcerptSolver excerpt_solver_;
  Scenario goal_;  // asks for a better objective, if there is one
  std::optional<Number> optimum_;
  Explanation base_;  // what all versions of the explanation share
  Result result_;
  ResultCallback on_result_;
};

}  // namespace utvpi::detail::flatzinc
