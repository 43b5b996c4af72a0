// What the workers of one search share: the incumbent, the bound, short clauses, split literals and the
// outcome. Other processes take part as one more worker would.
#pragma once

#include <atomic>
#include <mutex>
#include <optional>
#include <vector>

#include "solver/portfolio/search.hpp"

namespace utvpi::detail::solver {

class Exchange {
 public:
  Exchange(const Problem& problem, const SearchOptions& options, const Observer& observer, unsigned workers);

  /// Of the workers in all processes.
  [[nodiscard]] unsigned team_size() const { return workers_ * processes(); }
  /// Threads come after processes, so that numbers are distinct though some have more threads.
  [[nodiscard]] unsigned number_of(unsigned thread) const {
    return thread * processes() + (observer_.peers != nullptr ? observer_.peers->rank : 0);
  }

  /// The first call decides the outcome.
  void finish(Outcome outcome);
  [[nodiscard]] bool finished() const { return finished_.load(std::memory_order_relaxed); }
  [[nodiscard]] Outcome outcome() const { return outcome_; }
  /// Tells the other processes how it has ended.
  void announce_outcome();

  /// Passes a solution on, unless one as good is known. Returns by how much it is better.
  double offer(const Assignment& values, std::string_view finder);
  /// The same for an external search's solution, which the first worker will complete.
  double suggest(Suggestion suggestion);
  [[nodiscard]] bool has_suggestion() const { return has_suggestion_.load(std::memory_order_relaxed); }
  std::optional<Suggestion> take_suggestion();
  [[nodiscard]] std::int64_t solution_count() const {
    return solution_count_.load(std::memory_order_relaxed);
  }
  [[nodiscard]] Assignment incumbent() const;

  /// The number under which a search reports.
  unsigned add_reporter();
  /// `bound` holds for the solutions that are better than the incumbent. `work` is that since its last
  /// report.
  void report(unsigned reporter, const Statistics& statistics, std::optional<Weight> bound,
              std::int64_t work = 0);
  /// Counts the work of a turn that has ended, towards the work limit.
  void spend(std::int64_t work);
  /// The external search's totals, which count only towards the node and failure limits.
  void report_external(std::int64_t nodes, std::int64_t failures);
  /// The range that the objective of a better solution lies in.
  [[nodiscard]] Interval gap() const;
  /// Its width, as a share of its upper end.
  [[nodiscard]] double relative_gap() const;

  /// Takes the clauses in `batch`, and fills it with those from other workers.
  void trade(unsigned worker, SharedClauses& batch);
  void publish(unsigned worker, SharedClause clause);
  void publish_splits(Literals literals);
  [[nodiscard]] Literals splits() const;

 private:
  [[nodiscard]] unsigned processes() const { return observer_.peers != nullptr ? observer_.peers->size : 1; }

  // These need the lock.
  void finish_locked(Outcome outcome);
  double lower_ceiling(Weight ceiling);
  double accept(const Assignment& values, std::string_view finder);
  void post(std::size_t sender, const SharedClauses& clauses);
  void consult_peers();

  const Problem& problem_;
  const SearchOptions& options_;
  const Observer& observer_;
  const unsigned workers_;
  mutable std::mutex mutex_;
  std::atomic<bool> finished_ = false;
  Outcome outcome_ = Outcome::Stopped;
  std::atomic<std::int64_t> solution_count_ = 0;
  Assignment incumbent_;
  std::optional<Suggestion> suggestion_;
  std::atomic<bool> has_suggestion_ = false;
  std::optional<Weight> ceiling_;
  std::optional<Weight> bound_;
  std::vector<Statistics> statistics_;
  Statistics external_effort_;
  std::int64_t work_ = 0;
  std::int64_t work_in_turns_ = 0;      // that have not ended, as far as it is reported
  std::vector<SharedClauses> inboxes_;  // by thread, and then that of the other processes
  Splits splits_;
  // What the other processes know.
  std::int64_t solutions_told_ = 0;
  std::int64_t splits_told_ = 0;
};

}  // namespace utvpi::detail::solver
