// One thread's complete CDCL search, with its restarts, its techniques and the allocator of the thread's
// work.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "solver/cdcl/search/cdcl_solver.hpp"
#include "solver/cdcl/search/technique.hpp"
#include "solver/support/allocator.hpp"

namespace utvpi::detail::solver {

class Worker final : public CdclSolver {
 public:
  Worker(const Problem& problem, const SearchOptions& options, Exchange& exchange, unsigned number,
         std::optional<Audit> audit);

  /// Goes on for about that much work, or until the exchange has an outcome.
  void run(std::int64_t work);

  /// At level 0. Returns false once the problem is shown to have no further solution.
  bool adopt_incumbent();
  /// Fixes the given bounds all at once and the other variables one by one, and offers the solution if that
  /// gives one. Nothing is learned, and all of it is undone.
  bool try_bounds(const Literals& bounds);
  /// Assumes each hint that can hold, and offers the solution if so many conflicts lead to one. Returns false
  /// as `adopt_incumbent` does.
  bool follow(const Literals& hints, std::int64_t conflicts);

  /// Charges the budget with all that this solver has done and gained since the last bill, and with any work
  /// and gain from elsewhere.
  void bill(Budget& budget, std::int64_t other_work = 0, Gain other_gain = {});
  /// The same for the tree search. A technique that works within the tree calls it before it begins.
  void bill_tree_search();

  /// Whether the search has lasted long enough for others to join in. Easy problems end before that.
  [[nodiscard]] bool is_warm() const;
  /// From 0 to 1, as its own work grows to so many times `Parameters::warm_up`.
  [[nodiscard]] double age(double warm_ups) const;

  // For another solver on the same problem.
  [[nodiscard]] std::int64_t load_work() const { return load_work_; }
  [[nodiscard]] const std::optional<Audit>& first_audit() const { return first_audit_; }

  Allocator allocator;
  bool fixed_search_only = false;         // the search annotations alone may guide it
  Budget* fixed_search_budget = nullptr;  // pays for the runs that follow the annotations by choice

 private:
  // These return false as `add_fact` does.
  bool step();
  bool leave_tree();
  bool restart();
  bool pass_on_new_incumbent();

  void learned(const Nogood& nogood) override;
  [[nodiscard]] bool wants_restart() const;
  void schedule_restart();
  void alternate_phases();
  std::optional<Literal> ask_techniques();
  bool try_lower_bounds();
  [[nodiscard]] double hardness() const;
  [[nodiscard]] bool specialises_in_proof() const;
  void update_allocator();

  Budget& budget_;
  std::int64_t billed_work_ = 0;
  double billed_gain_ = 0;
  std::optional<Audit> first_audit_;
  std::vector<std::unique_ptr<Technique>> techniques_;
  std::int64_t load_work_ = 0;
  std::int64_t next_restart_ = 0;
  double restart_interval_;
  bool may_try_lower_bounds_ = true;  // that has not failed since the last restart
  double lbd_ = 0;                    // a moving average
};

}  // namespace utvpi::detail::solver
