// One thread's search: decide, propagate, learn, restart.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "learning/analysis.hpp"
#include "learning/brancher.hpp"
#include "learning/exchange.hpp"
#include "learning/tabu_search.hpp"

namespace utvpi::detail::learning {

class Worker {
 public:
  Worker(const Problem& problem, const SearchOptions& options, Exchange& exchange, unsigned number);

  /// Returns once the exchange has an outcome.
  void run();

 private:
  // These return false once the problem is shown to have no further solution.
  bool step();
  bool learn();
  bool restart();
  bool adopt_best();
  bool raise_bound();
  bool import_clauses();
  bool block_solution(const Assignment& values);
  bool run_tabu_search();

  void backtrack(std::uint32_t level);
  void decide(Literal literal);
  std::optional<Literal> aim_lower();
  /// Fixes the given bounds all at once and the rest one by one. A conflict teaches nothing and undoes it.
  bool try_bounds(const Literals& bounds);
  bool try_lower_bounds();
  bool fix_integer(Node node);
  void offer_solution();
  bool found_solution();
  void report();

  const Problem& problem_;
  const SearchOptions& options_;
  Exchange& exchange_;
  unsigned number_;
  Inference inference_;
  State& state_;
  Analysis analysis_;
  Brancher brancher_;
  std::unique_ptr<TabuSearch> tabu_;
  Statistics statistics_;

  std::int64_t solutions_seen_ = 0;
  std::int64_t conflicts_at_solution_ = 0;
  std::int64_t work_at_solution_ = 0;
  std::int64_t next_restart_;
  std::int64_t next_report_ = 0;
  double restart_interval_;
  double clause_limit_;
  bool greedy_;           // places tasks before it orders them, for a first schedule
  bool may_jump_ = true;  // `try_lower_bounds` has not failed since the last restart
  bool bound_raised_ = false;
  Weight stride_ = 0;  // how far below the objective's bound the first decision aims
  std::int64_t tabu_credit_ = 0;
  std::int64_t work_credited_ = 0;
  Literals outbox_;
};

}  // namespace utvpi::detail::learning
