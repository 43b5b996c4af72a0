// Puts excerpts of a model to the learning search.
#pragma once

#include "flatzinc/explanation/excerpt.hpp"
#include "flatzinc/options.hpp"
#include "solver/explain/oracle.hpp"

namespace utvpi::detail::flatzinc {

class Questions {
 public:
  /// `refutation` is the work that the answer took.
  Questions(const Outline& outline, const Options& options, std::int64_t refutation);

  /// For questions on which of the `parts` can hold beside the scenario's fixed pieces.
  [[nodiscard]] solver::Oracle about(std::vector<Pieces> parts, Scenario scenario);

  struct Amount {
    Integer value;
    bool least;
  };
  /// By how much the relaxed pieces have to give, if that is found within a budget.
  std::optional<Amount> find_amount(const Scenario& scenario);

  /// What the learning search cannot explain in the model.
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
