// What the workers of one search share: the best solution, the bound, short clauses and the outcome.
#pragma once

#include <atomic>
#include <mutex>
#include <optional>
#include <vector>

#include "solver/search/search.hpp"

namespace utvpi::detail::solver {

class Exchange {
 public:
  Exchange(const Problem& problem, const SearchOptions& options, const Observer& observer, unsigned workers);

  /// The first call decides the outcome.
  void finish(Outcome outcome);
  [[nodiscard]] bool finished() const { return finished_.load(std::memory_order_relaxed); }
  [[nodiscard]] Outcome outcome() const { return outcome_; }

  /// Passes a solution on, unless one as good is known. Returns by how much it is better.
  double offer(const Assignment& values, std::string_view finder);
  /// The same for the guest's, which the first worker will complete.
  double suggest(Suggestion suggestion);
  [[nodiscard]] bool has_suggestion() const { return has_suggestion_.load(std::memory_order_relaxed); }
  std::optional<Suggestion> take_suggestion();
  [[nodiscard]] std::int64_t solution_count() const {
    return solution_count_.load(std::memory_order_relaxed);
  }
  [[nodiscard]] Assignment best() const;

  /// The number under which a search reports.
  unsigned enrol();
  /// `bound` holds for the solutions that are better than the best one.
  void report(unsigned reporter, const Statistics& statistics, std::optional<Weight> bound);
  /// A turn has taken that much.
  void spend(std::int64_t work);
  /// These count towards the limits alone.
  void report_guest(std::int64_t nodes, std::int64_t failures);
  /// The range that the objective of a better solution lies in.
  [[nodiscard]] Interval gap() const;

  /// Takes the clauses in `batch`, and fills it with those from other workers.
  void trade(unsigned worker, SharedClauses& batch);
  [[nodiscard]] bool has_peers() const { return inboxes_.size() > 1; }

 private:
  void finish_locked(Outcome outcome);
  double lower_ceiling(Weight ceiling);

  const Problem& problem_;
  const SearchOptions& options_;
  const Observer& observer_;
  mutable std::mutex mutex_;
  std::atomic<bool> finished_ = false;
  Outcome outcome_ = Outcome::Stopped;
  std::atomic<std::int64_t> solution_count_ = 0;
  Assignment best_;
  std::optional<Suggestion> suggestion_;
  std::atomic<bool> has_suggestion_ = false;
  std::optional<Weight> ceiling_;
  std::optional<Weight> bound_;
  std::vector<Statistics> statistics_;
  Statistics guest_effort_;
  std::int64_t work_ = 0;
  std::vector<SharedClauses> inboxes_;
};

}  // namespace utvpi::detail::solver
