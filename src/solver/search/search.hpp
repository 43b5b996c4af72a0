// Conflict-driven search on a presolved problem.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "solver/core/problem.hpp"
#include "solver/core/thresholds.hpp"

namespace utvpi::detail::solver {

struct SearchOptions {
  unsigned threads = 1;
  std::uint64_t seed = 0;
  bool enumerate = false;       // every solution that differs in the projection, on one thread
  bool local_search = true;     // tabu search beside the proof, where the problem has a job shop in it
  bool audit = false;           // search twice, check each step of the second run, and throw AuditFailure
  std::int64_t node_limit = 0;  // 0 for none
  std::int64_t failure_limit = 0;
  Literals first_try;  // a warm start
  Thresholds thresholds;
};

struct Statistics {
  std::int64_t decisions = 0;
  std::int64_t conflicts = 0;
  std::int64_t restarts = 0;
  std::int64_t propagations = 0;
  std::int64_t clauses = 0;  // learned and still kept
  std::int64_t peak_depth = 0;
  std::int64_t tabu_moves = 0;

  // How often the rarer paths were taken.
  std::int64_t deleted_clauses = 0;
  std::int64_t imported_clauses = 0;
  std::int64_t graph_rebuilds = 0;
  std::int64_t followed_edges = 0;
  std::int64_t unfollowed_edges = 0;
  std::int64_t skipped_runs = 0;
  std::int64_t strides = 0;
  std::int64_t abandoned_first_schedules = 0;
  std::int64_t tabu_turns = 0;

  Statistics& operator+=(const Statistics& other);
};

/// Called by one thread at a time.
struct Observer {
  /// Each is better than the last. Returns whether to go on.
  std::function<bool(const Assignment&)> solution;
  /// Totals so far, and a value that the objective cannot go below.
  std::function<void(const Statistics&, std::optional<Weight>)> progress;
};

enum class Outcome : std::uint8_t {
  Exhausted,  // there is no solution beyond those reported
  Stopped,    // by the observer or a limit
  GaveUp,     // the problem does not suit this search
};

Outcome search(const Problem& problem, const SearchOptions& options, const Observer& observer);

}  // namespace utvpi::detail::solver
