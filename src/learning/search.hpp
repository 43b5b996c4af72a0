// Conflict-driven search on a prepared problem.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "learning/problem.hpp"

namespace utvpi::detail::learning {

class Audit;

struct SearchOptions {
  unsigned threads = 1;
  std::uint64_t seed = 0;
  bool enumerate = false;       // every solution that differs in the projection, on one thread
  bool local_search = true;     // tabu search beside the proof, where the problem is a job shop
  std::int64_t node_limit = 0;  // 0 for none
  std::int64_t failure_limit = 0;
  std::vector<Literal> first_try;  // a warm start
  const Audit* audit = nullptr;
};

struct Statistics {
  std::int64_t decisions = 0;
  std::int64_t conflicts = 0;
  std::int64_t restarts = 0;
  std::int64_t propagations = 0;
  std::int64_t clauses = 0;  // learned and still kept
  std::int64_t peak_depth = 0;
  std::int64_t tabu_moves = 0;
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

}  // namespace utvpi::detail::learning
