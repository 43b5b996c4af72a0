// Slow, independent checks of the search's reasoning.
#pragma once

#include <optional>
#include <span>
#include <stdexcept>

#include "learning/problem.hpp"
#include "learning/state.hpp"

namespace utvpi::detail::learning {

struct AuditFailure : std::logic_error {
  using std::logic_error::logic_error;
};

/// Its checks throw AuditFailure.
class Audit {
 public:
  Audit(const Problem& problem, std::optional<Assignment> known_solution)
      : problem_(problem), known_(std::move(known_solution)) {}

  /// The premises held before `moment`, and with the negated conclusion they break a constraint.
  void check_explanation(const State& state, std::span<const Literal> premises, Literal conclusion,
                         Reason reason, EventIndex moment) const;
  /// The clause keeps the known solution, if the bound on the objective does.
  void check_clause(const State& state, std::span<const Literal> clause) const;

 private:
  const Problem& problem_;
  std::optional<Assignment> known_;
};

}  // namespace utvpi::detail::learning
