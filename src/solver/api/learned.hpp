// What earlier searches have learned, in terms of the model's variables. It stays true as constraints are
// added.
#pragma once

#include <deque>

#include "solver/api/guarded_model.hpp"
#include "solver/portfolio/search.hpp"
#include "solver/support/garbage.hpp"

namespace utvpi::detail::library {

/// A learned clause: one of its inequalities holds. A bound has kZero for its second node.
struct Lemma {
  std::vector<Inequality> any;
  int lbd;
};
using Lemmas = std::vector<Lemma>;

/// A presolved problem, and which of the model's variables still mean there what they did.
class Presolved {
 public:
  Presolved(const GuardedModel& model, solver::Disposable<solver::Problem> encoded,
            const solver::Parameters& parameters);

  /// Leaves out the clauses that it cannot put in the model's terms. `unless` is added to each.
  [[nodiscard]] Lemmas to_lemmas(const solver::SharedClauses& clauses,
                                 std::optional<solver::Literal> unless) const;
  [[nodiscard]] solver::SharedClauses to_clauses(const Lemmas& lemmas) const;

  [[nodiscard]] const solver::Problem& problem() const { return *problem_; }

 private:
  [[nodiscard]] bool is_kept(Node node) const {
    return variable_of(node) < kept_.size() && kept_[variable_of(node)];
  }

  solver::Disposable<solver::Problem> problem_;
  std::vector<bool> kept_;
};

/// What holds in every solution that meets the assumptions.
struct Learned {
  solver::Literals assumed = {};
  Lemmas lemmas = {};
  std::optional<Weight> least_cost = {};
  bool refuted = false;
};

class LearnedStore {
 public:
  /// All that follows from these assumptions.
  [[nodiscard]] Learned under(solver::Literals assumed) const;
  /// Replaces what was known under the same assumptions.
  void keep(Learned knowledge);

 private:
  std::deque<Learned> known_;
};

}  // namespace utvpi::detail::library
