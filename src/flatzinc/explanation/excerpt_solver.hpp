// Solves excerpts of a model with the learning search.
#pragma once

#include "flatzinc/explanation/excerpt.hpp"
#include "flatzinc/options.hpp"
#include "solver/explain/oracle.hpp"

namespace utvpi::detail::flatzinc {

class ExcerptSolver {
 public:
  /// `refutation` is the work that the answer took.
  ExcerptSolver(const Outline& outline, const Options& options, std::int64_t refutation);

  /// An oracle that tests whether a subset of `parts` is satisfiable together with the scenario's fixed
  /// pieces.
  [[nodiscard]] solver::Oracle make_oracle(std::vector<Pieces> parts, Scenario scenario);

  struct Amount {
    Integer value;
    bool least;
  };
  /// The smallest amount found within the budget by which the relaxed pieces must be loosened to give a
  /// solution.
  std::optional<Amount> find_amount(const Scenario& scenario);

  /// The first variable or constraint that the learning search does not support.
  [[nodiscard]] std::optional<std::string> find_obstacle() const;

  solver::Inquiry inquiry;

 private:
  std::optional<Amount> bisect(Scenario scenario);
  /// `objective`, unless it is null, gets its value in each solution.
  [[nodiscard]] solver::Posed pose(const Scenario& scenario,
                                   std::optional<Integer>* objective = nullptr) const;

  const Outline& outline_;
};

Pieces pieces_of(const std::vector<Pieces>& parts, const solver::Parts& chosen);

}  // namespace utvpi::detail::flatzinc
