// Slow, independent checks of the search's reasoning.
#pragma once

#include <span>
#include <stdexcept>
#include <vector>

#include "solver/cdcl/problem.hpp"

namespace utvpi::detail::solver {

class Derivation;

struct AuditFailure : std::logic_error {
  explicit AuditFailure(const std::string& cause) : std::logic_error("audit failed: " + cause) {}
};

/// A check that fails throws AuditFailure. Each thread has its own Audit.
class Audit {
 public:
  /// No clause may cut off the `known` solutions.
  Audit(const Problem& problem, std::vector<Assignment> known)
      : problem_(problem), known_(std::move(known)) {}

  /// The premises held before `moment`, and with the negated conclusion they break a constraint.
  void check_explanation(const State& state, std::span<const Literal> premises, Literal conclusion,
                         Reason reason, EventIndex moment) const;
  /// The derivation's steps give the row from constraints and premises, and the row is violated when the
  /// premises hold and the conclusion does not.
  void check_derivation(const State& state, const Derivation& derivation, std::uint32_t row,
                        std::span<const Literal> premises, Literal conclusion) const;
  /// The clause cuts off no known solution that is within the root's bound on the objective.
  void check_clause(const State& state, std::span<const Literal> clause) const;
  /// The same, for an inequality.
  void check_row(const State& state, const LinearRow& row) const;
  /// Every variable is fixed, and every constraint holds.
  void check_solution(const State& state) const;

  /// The search wants only solutions whose objective is at most this, whatever its root says.
  void want_at_most(Weight ceiling);
  /// The search has added a variable that stands for this sum.
  void define(std::span<const Summand> sum);
  /// The search has added a Boolean that says whether this holds.
  void define_truth(const Inequality& inequality);
  void add(const Edge& edge);
  /// The search has added a constraint, which must stay alive while the audit is in use.
  void add(const Constraint& constraint) { added_.push_back(&constraint); }

 private:
  [[nodiscard]] bool rules_out(const Box& box) const;
  [[nodiscard]] bool is_stated(const LinearRow& row, const Box& box) const;
  [[nodiscard]] bool is_wanted(const State& state, const Assignment& values) const;

  const Problem& problem_;
  std::vector<Assignment> known_;
  std::vector<const Constraint*> added_;
  std::vector<Edge> added_edges_;
};

}  // namespace utvpi::detail::solver
