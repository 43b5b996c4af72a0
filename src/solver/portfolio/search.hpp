// The entry point of the learning search: it runs the portfolio on a presolved problem.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

#include "solver/bounds/simplex.hpp"
#include "solver/cdcl/problem.hpp"
#include "solver/portfolio/peers.hpp"
#include "solver/support/parameters.hpp"

namespace utvpi::detail::solver {

class Model;

enum class Outcome : std::uint8_t {
  Exhausted,  // there is no solution beyond those reported
  Stopped,    // by the observer or a limit
  GaveUp,     // the problem does not suit this search
};

/// A solution that was found elsewhere, as far as it is known.
struct Suggestion {
  Literals values;
  Weight ceiling;  // a better solution's objective is at most this
};

/// A search from outside that takes turns with those here, and reports its own solutions.
class ExternalSearch {
 public:
  struct Turn {
    std::int64_t work = 0;
    std::int64_t nodes = 0;  // so far
    std::int64_t failures = 0;
    std::optional<Suggestion> solution = {};
    std::optional<Weight> bound = {};
    std::optional<Outcome> outcome = {};  // if it has ended; having given up, it gets no more turns
  };

  virtual Turn run(std::int64_t work) = 0;
  /// What its next turn will cost before it searches at all.
  [[nodiscard]] virtual std::int64_t setup_work() const = 0;

  bool has_own_threads = false;
  bool favoured = false;  // the problem is of a kind that it often solves faster

 protected:
  ~ExternalSearch() = default;
};

struct SearchOptions {
  unsigned threads = 1;
  std::uint64_t seed = 0;
  bool enumerate = false;       // every solution that differs in the projection, on one thread
  bool shows_first = true;      // the user sees the first solution of an optimisation, and not only the last
  bool audit = false;           // search twice, check each step of the second run, and throw AuditFailure
  std::int64_t node_limit = 0;  // 0 for none
  std::int64_t failure_limit = 0;
  std::function<bool()> interrupted = {};  // asked very often, by any thread
  bool gives_up_at_root = false;           // if bounds creep at the root, as it does below it
  Literals warm_start;                     // a warm start
  /// If the warm start fails, these starts are placed in this order. Each literal is start >= its old value.
  Literals warm_start_order;
  SharedClauses known_clauses;  // they hold in every solution that is still wanted
  std::unique_ptr<Simplex> (*make_simplex)(std::size_t variables) = Simplex::none;
  /// The conflicts until the nth restart, from 1, while fixed search runs alone.
  std::function<std::int64_t(std::int64_t)> cutoff = {};
  std::optional<double> share_kept = {};  // by relax_and_reconstruct
  ExternalSearch* external = nullptr;
  /// What the problem encodes, and the literals that it assumes. Without it there is no general local search.
  const Model* model = nullptr;
  Literals assumed;
  Parameters parameters;
};

/// Every member is a 64-bit count.
struct Statistics {
  std::int64_t decisions = 0;
  std::int64_t conflicts = 0;
  std::int64_t restarts = 0;
  std::int64_t propagations = 0;
  std::int64_t clauses = 0;  // learned and still kept
  std::int64_t peak_depth = 0;
  std::int64_t tabu_moves = 0;
  std::int64_t annealing_moves = 0;
  std::int64_t local_steps = 0;
  std::int64_t neighbourhoods = 0;
  std::int64_t cores = 0;
  std::int64_t relaxations = 0;  // solved
  std::int64_t work = 0;         // of the turns that have ended

  // How often the rarer paths were taken, for tests to see that they were.
  std::int64_t deleted_clauses = 0;
  std::int64_t imported_clauses = 0;
  std::int64_t reordered_starts = 0;
  std::int64_t graph_rebuilds = 0;
  std::int64_t followed_edges = 0;
  std::int64_t unfollowed_edges = 0;
  std::int64_t skipped_runs = 0;
  std::int64_t strides = 0;
  std::int64_t schedules_by_jobs = 0;
  std::int64_t local_turns = 0;
  std::int64_t completed_schedules = 0;
  std::int64_t refused_schedules = 0;
  std::int64_t repaired_schedules = 0;
  std::int64_t local_solutions = 0;
  std::int64_t refused_local_solutions = 0;
  std::int64_t bisections = 0;
  std::int64_t order_rounds = 0;
  std::int64_t subproblems = 0;
  std::int64_t refused_subproblems = 0;
  std::int64_t inferred_resources = 0;
  std::int64_t floating_task_rounds = 0;
  std::int64_t priced_resources = 0;
  std::int64_t destructive_steps = 0;
  std::int64_t splits = 0;
  std::int64_t closed_splits = 0;
  std::int64_t relaxation_deductions = 0;

  Statistics& operator+=(const Statistics& other);
};

/// Called by one thread at a time.
struct Observer {
  /// Each is better than the last, and comes with the name of what found it. Returns whether to go on.
  std::function<bool(const Assignment&, std::string_view)> solution = [](const auto&...) { return true; };
  /// Totals so far, and a value that the objective cannot go below.
  std::function<void(const Statistics&, std::optional<Weight>)> progress = {};
  /// Once the search has stopped, what the first worker knows of all solutions better than the incumbent. It
  /// is called through `run_after_limit`.
  std::function<void(const SharedClauses&)> learned = {};
  Peers* peers = nullptr;  // they have joined the same problem
};

/// It never throws Interrupted: `options.interrupted` takes the place of the caller's scope.
Outcome search(const Problem& problem, const SearchOptions& options, const Observer& observer);

/// For what is worth saving once a limit is reached. The task is abandoned at an interruption point if it
/// takes more than a few hundredths of a second, by its count of steps.
void run_after_limit(const std::function<void()>& task);

}  // namespace utvpi::detail::solver
