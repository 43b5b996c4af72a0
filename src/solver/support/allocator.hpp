// The one rule by which searches share work: the subsolvers and techniques of a thread, the neighbourhoods of
// an LNS, and the methods of the local search. It is deficit round robin (Shreedhar and Varghese, 1996):
// whatever one search spends is credited to all, in proportion to their weights, and a search runs while it
// has credit. A weight is
//
//     fixed + freshness * lerp(when_easy, when_hard, hardness) + a bonus for recent gains,
//
// where the freshness falls from 1 towards 0 as the search stagnates.
#pragma once

#include <cstdint>
#include <deque>

namespace utvpi::detail::solver {

/// What a search asks for before its gains are counted. The CDCL search has weight 1. With no weight, a
/// search sits out.
struct Priority {
  double fixed = 0;      // does not fade
  double when_easy = 0;  // while a proof looks near
  double when_hard = 0;  // while it looks far off
  /// The share of all work that it gets first, at full freshness and hardness. Annealing needs long runs, and
  /// would otherwise lose them to searches that polish its solutions for quick gains.
  double reserved = 0;

  [[nodiscard]] bool asks_for_work() const { return fixed + when_easy + when_hard > 0; }
};

struct Gain {
  double primal = 0;      // by how much the incumbent improved
  double dual = 0;        // by how much the objective's bound rose
  bool progress = false;  // of another kind, such as fewer violations
};

/// One search's account with an allocator.
class Budget {
 public:
  /// `setup` is what its next step costs before it does any good.
  [[nodiscard]] bool has_credit(std::int64_t setup = 0) const { return credit_ > static_cast<double>(setup); }
  [[nodiscard]] std::int64_t credit() const { return static_cast<std::int64_t>(credit_); }
  void grant(std::int64_t work) { credit_ += static_cast<double>(work); }
  [[nodiscard]] std::int64_t spent() const { return spent_; }

  Priority priority;

 private:
  friend class Allocator;

  double credit_ = 0;
  std::int64_t spent_ = 0;
  std::int64_t spent_until_gain_ = 0;  // the latest gain
  // Exponential moving sums.
  double work_ = 0;
  double primal_ = 0;
  double dual_ = 0;
  double primal_turns_ = 0;
};

class Allocator {
 public:
  /// A search may spend `patience` before its first gain without counting as stagnant.
  explicit Allocator(std::int64_t patience = 1) : patience_(static_cast<double>(patience)) {}

  /// The reference stays valid. Budgets are numbered in the order of these calls.
  Budget& open(Priority priority = {});
  void record(Budget& budget, std::int64_t work, const Gain& gain = {});
  [[nodiscard]] std::int64_t total_work() const { return total_work_; }

  /// For searches that take turns and have no setup: the number of the budget with most credit.
  std::size_t choose();
  void record_chosen(std::int64_t work, const Gain& gain) { record(budgets_[chosen_], work, gain); }

  /// From 0 to 1, how far off a proof looks.
  double hardness = 0;
  /// The rise of the bound, per unit of work, that would soon close the gap.
  double closing_rate = 1;

 private:
  [[nodiscard]] double stagnation(const Budget& budget) const;
  [[nodiscard]] double freshness(const Budget& budget) const;
  [[nodiscard]] double weight(const Budget& budget, double all_primal_rates) const;
  void distribute(double work);

  std::deque<Budget> budgets_;
  double patience_;
  std::int64_t total_work_ = 0;
  std::size_t chosen_ = 0;
};

}  // namespace utvpi::detail::solver
