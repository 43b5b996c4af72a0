// Large neighbourhood search (Shaw, 1998): keep most of a solution, search the rest for a few conflicts, and
// repeat. It has a CDCL solver of its own, so that its nogoods and activities do not disturb the proof.
#pragma once

#include <memory>
#include <random>

#include "solver/cdcl/search/cdcl_solver.hpp"
#include "solver/support/allocator.hpp"

namespace utvpi::detail::solver {

struct RoundResult {
  bool is_complete = false;  // the neighbourhood has no better solution left
  std::int64_t work = 0;
  Gain gain = {};
};

/// How a round keeps the part of the solution that it does not free.
class Fixing {
 public:
  virtual ~Fixing() = default;

  /// Chooses a neighbourhood, and assumes the rest and a bound on the objective. Returns false on a conflict.
  virtual bool fix() = 0;
  /// The conflicts that a round may take to its next solution.
  [[nodiscard]] virtual std::int64_t conflict_limit() const = 0;
  /// Nothing once all is fixed.
  virtual std::optional<Literal> decide() = 0;
  /// Returns to the root, and false if the problem has no better solution.
  virtual bool release(const RoundResult& round) = 0;
  /// Between rounds: does something else in place of the next one, if that gains more. Returns as `release`
  /// does, or nothing.
  virtual std::optional<bool> replace_round() { return std::nullopt; }
};

class Lns final : public CdclSolver {
 public:
  using CdclSolver::CdclSolver;

  /// Once the problem is loaded and `fixing` is set. Returns false if there is no better solution.
  bool round();
  /// Goes on from the exchange's incumbent, if that is better than its own best.
  void adopt_incumbent();
  /// The solution becomes the current one, and is offered if it is the best so far.
  void accept(Assignment values);
  void start_from(Assignment values);
  /// Searches below the present level, by the decisions of `fixing`.
  Verdict dive(std::int64_t conflicts);

  [[nodiscard]] const Assignment& current() const { return current_; }
  [[nodiscard]] Weight cost() const { return value_of(current_, *problem.objective); }
  [[nodiscard]] Weight best_cost() const { return best_cost_; }
  [[nodiscard]] std::int64_t rounds_since_best() const { return rounds_since_best_; }

  std::unique_ptr<Fixing> fixing;
  std::mt19937_64 random{seed()};

 private:
  Verdict improve();

  Assignment current_;
  Weight best_cost_ = 0;
  std::int64_t rounds_since_best_ = 0;
};

/// For a loaded LNS. They return null if the problem has too little to free.
using FixingMaker = std::unique_ptr<Fixing>(Lns&);
FixingMaker make_value_fixing;
FixingMaker make_order_fixing;

}  // namespace utvpi::detail::solver
