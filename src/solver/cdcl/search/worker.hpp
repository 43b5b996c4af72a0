// One thread's complete search, with its restarts and techniques.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "solver/cdcl/search/cdcl_solver.hpp"
#include "solver/cdcl/search/technique.hpp"

namespace utvpi::detail::solver {

class Worker final : public CdclSolver {
 public:
  Worker(const Problem& problem, const SearchOptions& options, Exchange& exchange, unsigned number,
         std::optional<Audit> audit);

  /// Goes on for about that much work, or until the exchange has an outcome.
  void run(std::int64_t work);

  /// At level 0. Returns false once the problem is shown to have no further solution.
  bool adopt_incumbent();
  /// Fixes the given bounds all at once and the rest one by one, and offers the solution if that gives one.
  /// A conflict teaches nothing. Either way it is all undone.
  bool try_bounds(const Literals& bounds);
  /// Keeps each literal that it can, and offers the solution if so many conflicts lead to one. Returns false
  /// as `adopt_incumbent` does.
  bool follow(const Literals& hints, std::int64_t conflicts);

  /// Whether the search has gone on for long enough to try what costs as much to set up as it did.
  [[nodiscard]] bool stalled() const;
  /// The share itself, once that much of its work would have paid for the setup. Until then 0.
  [[nodiscard]] double if_affordable(double share, std::int64_t setup_work) const {
    const bool paid = share * static_cast<double>(work()) > static_cast<double>(setup_work);
    return options.parameters.warm_up == 0 || (stalled() && paid) ? share : 0;
  }
  /// The same for another learner.
  [[nodiscard]] double if_affordable(double share) const {
    return if_affordable(share, load_work_ + options.parameters.first_turn);
  }
  /// From 0 to 1, as its own work grows to that of `stalls` stalls.
  [[nodiscard]] double age(double stalls) const {
    return std::min(
        1.0, static_cast<double>(work()) / (stalls * static_cast<double>(options.parameters.warm_up) + 1));
  }
  /// From 0 to 1 over about a second of its own work. Many proofs end before that, and are best left to it.
  [[nodiscard]] double ripeness() const {
    constexpr double kStallsUntilRipe = 80;
    return age(kStallsUntilRipe);
  }
  /// The share of the decision levels that its clauses have lately had in them. Near 1, learning does little
  /// more than backtracking would.
  [[nodiscard]] double futility() const { return levels_ > 0 ? lbd_ / levels_ : 0; }
  /// A proof that will end within seconds mostly has.
  [[nodiscard]] bool has_low_lbd() const { return lbd_ < kLowLbd; }
  /// From 0 to 1, how unlikely it is to end soon on its own. That grows with its clauses' glue and its
  /// work.
  [[nodiscard]] double doubt() const;

  /// As it was given, for another learner.
  [[nodiscard]] const std::optional<Audit>& first_audit() const { return first_audit_; }

  bool fixed_search_only = false;  // nothing but the phases may guide it

 private:
  static constexpr double kLowLbd = 15;

  // These return false as `add_fact` does.
  bool step();
  bool leave_tree();
  bool restart();
  bool tell_techniques();  // of the best solution, if it is new

  void learned(const Nogood& nogood) override;
  [[nodiscard]] bool wants_restart() const;
  void plan_restart();
  void vary_guidance();
  std::optional<Literal> ask_techniques();
  bool try_lower_bounds();

  std::optional<Audit> first_audit_;
  std::vector<std::unique_ptr<Technique>> techniques_;
  std::int64_t load_work_ = 0;
  std::int64_t next_restart_ = 0;
  double restart_interval_;
  bool may_jump_ = true;  // `try_lower_bounds` has not failed since the last restart
  double lbd_ = 0;        // moving averages
  double levels_ = 0;
};

}  // namespace utvpi::detail::solver
