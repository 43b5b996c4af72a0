// LNS rounds on a partial-order schedule (Godard, Laborie and Nuijten, 2005): the tasks that are not freed
// keep their order and not their times, so the graph can shift them. A round may end at a worse schedule, so
// the solver has no bound on the objective at its root.
#pragma once

#include "solver/lns/acceptance.hpp"
#include "solver/lns/adaptive_choice.hpp"
#include "solver/lns/partial_order.hpp"

namespace utvpi::detail::solver {

class OrderFixing final : public Fixing {
 public:
  /// What rounds learn. All time-window subproblems share one.
  struct Tuning {
    AdaptiveChoice choice{kTaskNeighbourhoods.size()};
    Acceptance acceptance;
  };

  /// With `shared` tuning, it is the LNS of a subproblem.
  explicit OrderFixing(Lns& lns, Tuning* shared = nullptr);

  bool fix() override;
  [[nodiscard]] std::int64_t conflict_limit() const override {
    return lns_.options.parameters.order_lns_conflicts;
  }
  std::optional<Literal> decide() override;
  bool release(const RoundResult& round) override;
  std::optional<bool> replace_round() override;

 private:
  /// What a round keeps holds under this literal, which is false for good afterwards.
  [[nodiscard]] Literal guard() const { return at_least(round_counter_, lns_.state.upper(round_counter_)); }
  bool restrict(Weight ceiling);
  bool propagate_restriction();
  bool lift_restriction();
  void scatter_phases();
  bool try_earliest_times();

  // In decomposition.cpp.
  bool visit_subproblem();
  Assignment solve_subproblem(const class Subproblem& subproblem, std::int64_t setup_work);
  void complete(const Literals& decisions);

  Lns& lns_;
  PartialOrder order_;
  Tuning own_tuning_;
  Tuning& tuning_;
  Node round_counter_;  // counts down
  Restriction* restriction_ = nullptr;
  std::uint32_t restriction_number_ = 0;
  Literals first_decisions_;  // the freed tasks' choices
  bool may_try_earliest_ = true;

  Allocator scope_allocator_ = among_equals(2);  // rounds on the whole problem, or in subproblems
  Tuning subproblem_tuning_;
  double subproblem_size_;  // a share of the tasks
};

}  // namespace utvpi::detail::solver
