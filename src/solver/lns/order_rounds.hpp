// Neighbourhood search over the partial order of a schedule. Keeping orders and not times lets the graph
// shift the rest of the schedule, and the search beneath sees every constraint. It accepts a slightly worse
// schedule at times, so its learner has no bound on the objective at the root.
#pragma once

#include "solver/cdcl/search/worker.hpp"
#include "solver/lns/bandit.hpp"
#include "solver/lns/freed_share.hpp"
#include "solver/lns/partial_order.hpp"
#include "solver/lns/subproblem.hpp"
#include "solver/lns/thermostat.hpp"

namespace utvpi::detail::solver {

/// What rounds learn of the landscape.
struct RoundHabits {
  Bandit shapes{PartialOrder::kShapes};
  std::array<FreedShare, PartialOrder::kShapes> shares;
  Thermostat thermostat;
};

class OrderRounds final : public CdclSolver {
 public:
  OrderRounds(const Worker& worker, const SearchOptions& own_options)
      : CdclSolver(worker.problem, own_options, worker.exchange, worker.number, worker.first_audit()),
        objective_(*problem.objective),
        random_(seed()),
        order_(problem, inference, Activities(problem, inference), random_) {
    finder = "neighbourhoods of the order";
  }
  OrderRounds(const Subproblem& district, OrderRounds& whole, Exchange& own_exchange)
      : CdclSolver(district.problem, whole.options, own_exchange, whole.number,
                   whole.audit ? std::optional(Audit(district.problem, {})) : std::nullopt),
        objective_(*problem.objective),
        random_(whole.random_()),
        order_(problem, inference, district.activities, random_),
        current_(district.solution),
        best_(cost()) {}

  /// Returns false if the problem has no solution.
  bool start();
  [[nodiscard]] bool has_scope() const { return order_.activities.all.size() > 2; }
  [[nodiscard]] std::int64_t all_work() const { return work() + order_.work(); }

  /// One round, or many in a district. Returns false as `start` does.
  bool step();

 private:
  [[nodiscard]] Weight cost() const { return value_of(current_, objective_); }
  [[nodiscard]] Literal guard() const { return at_least(token_, state.upper(token_)); }

  bool round(RoundHabits& habits);
  bool end_round(RoundHabits& habits);
  bool visit_district();
  Assignment search_in(const Subproblem& district, std::int64_t setup_work);
  void resize_districts();
  void complete(const Literals& decisions);
  void adopt_incumbent();
  bool impose();
  bool restrict(Weight ceiling);
  void guide_afresh();
  Verdict improve();
  std::optional<Literal> decide();
  Verdict dive(std::int64_t last_conflict);
  bool jump();

  Node objective_;
  std::mt19937_64 random_;
  PartialOrder order_;
  Node token_ = kZero;  // each round assumes its greatest value, and then takes that away
  Restriction* restriction_ = nullptr;
  std::uint32_t restriction_number_ = 0;
  RoundHabits habits_;
  RoundHabits district_habits_;
  Bandit scopes_{2};  // the whole, or a district
  double district_share_ = static_cast<double>(options.parameters.subproblem_tasks) /
                           static_cast<double>(order_.activities.all.size() + 1);
  Literals choices_;  // of the freed activities, to be tried first
  Assignment current_;
  Weight best_ = 0;
  bool may_jump_ = true;
};

}  // namespace utvpi::detail::solver
