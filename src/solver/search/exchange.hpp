// What the workers of one search share: the best solution, the bound, short clauses and the outcome.
#pragma once

#include <atomic>
#include <mutex>
#include <optional>
#include <vector>

#include "solver/search/search.hpp"

namespace utvpi::detail::solver {

struct SharedClause {
  Literals literals;
  int glue;
};

class Exchange {
 public:
  Exchange(const Problem& problem, const SearchOptions& options, const Observer& observer, unsigned workers);

  /// The first call decides the outcome.
  void finish(Outcome outcome);
  [[nodiscard]] bool finished() const { return finished_.load(std::memory_order_relaxed); }
  [[nodiscard]] Outcome outcome() const { return outcome_; }

  /// Passes a solution on, unless another worker has one as good.
  void offer(const Assignment& values);
  [[nodiscard]] std::int64_t solution_count() const {
    return solution_count_.load(std::memory_order_relaxed);
  }
  [[nodiscard]] Assignment best() const;

  /// `bound` holds for the solutions that are better than the best one.
  void report(unsigned worker, const Statistics& statistics, std::optional<Weight> bound);

  /// Takes the clauses in `batch`, and fills it with those from other workers.
  void trade(unsigned worker, std::vector<SharedClause>& batch);
  [[nodiscard]] bool has_peers() const { return inboxes_.size() > 1; }

 private:
  void finish_locked(Outcome outcome);

  const Problem& problem_;
  const SearchOptions& options_;
  const Observer& observer_;
  mutable std::mutex mutex_;
  std::atomic<bool> finished_ = false;
  Outcome outcome_ = Outcome::Stopped;
  std::atomic<std::int64_t> solution_count_ = 0;
  Assignment best_;
  std::optional<Weight> bound_;
  std::vector<Statistics> statistics_;
  std::vector<std::vector<SharedClause>> inboxes_;
};

}  // namespace utvpi::detail::solver
