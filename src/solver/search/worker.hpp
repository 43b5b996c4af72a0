// One thread's search: decide, propagate, learn, restart.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "solver/core/audit.hpp"
#include "solver/search/brancher.hpp"
#include "solver/search/exchange.hpp"
#include "solver/search/technique.hpp"

namespace utvpi::detail::solver {

/// All but `run` is there for its techniques.
class Worker {
 public:
  Worker(const Problem& problem, const SearchOptions& options, Exchange& exchange, unsigned number,
         std::optional<Audit> audit);

  /// Returns once the exchange has an outcome.
  void run();

  /// At level 0, these return false once the problem is shown to have no further solution.
  bool add_fact(Literal literal) { return state.assume(literal) && inference.propagate(); }
  bool adopt_best();

  /// Fixes the given bounds all at once and the rest one by one, and offers the solution if that gives one.
  /// A conflict teaches nothing. Either way it is all undone.
  bool try_bounds(const Literals& bounds);
  void backtrack(std::uint32_t level);
  void report();

  [[nodiscard]] std::uint64_t seed() const { return options.seed * options.threads + number; }

  const Problem& problem;
  const SearchOptions& options;
  Exchange& exchange;
  const unsigned number;
  std::optional<Audit> audit;
  Inference inference;
  State& state;
  Brancher brancher;
  Statistics statistics;

 private:
  // These return false as `add_fact` does.
  bool step();
  bool learn();
  bool restart();

  std::optional<Literal> ask_techniques();
  /// Returns false on a conflict.
  bool branch(Literal decision);
  bool try_lower_bounds();
  void offer_solution();

  Analysis analysis_;
  std::vector<std::unique_ptr<Technique>> techniques_;
  std::int64_t solutions_seen_ = 0;
  std::int64_t next_restart_;
  std::int64_t next_report_ = 0;
  double restart_interval_;
  bool may_jump_ = true;  // `try_lower_bounds` has not failed since the last restart
};

}  // namespace utvpi::detail::solver
