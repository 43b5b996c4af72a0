#include "solver/search/exchange.hpp"

#include <algorithm>

namespace utvpi::detail::solver {

Exchange::Exchange(const Problem& problem, const SearchOptions& options, const Observer& observer,
                   unsigned workers)
    : problem_(problem), options_(options), observer_(observer), statistics_(workers), inboxes_(workers) {}

void Exchange::finish(Outcome outcome) {
  const std::lock_guard lock(mutex_);
  finish_locked(outcome);
}

void Exchange::finish_locked(Outcome outcome) {
  if (!finished_.exchange(true)) outcome_ = outcome;
}

void Exchange::offer(const Assignment& values) {
  const std::lock_guard lock(mutex_);
  const std::optional<Node> objective = problem_.objective;
  if (finished() ||
      (objective && !best_.empty() && value_of(values, *objective) >= value_of(best_, *objective)))
    return;
  best_ = values;
  ++solution_count_;
  if (!observer_.solution(best_) || (!objective && !options_.enumerate)) finish_locked(Outcome::Stopped);
}

Assignment Exchange::best() const {
  const std::lock_guard lock(mutex_);
  return best_;
}

void Exchange::report(unsigned worker, const Statistics& statistics, std::optional<Weight> bound) {
  const std::lock_guard lock(mutex_);
  statistics_[worker] = statistics;
  Statistics total;
  for (const Statistics& each : statistics_) total += each;
  bound_ = std::max(bound_, bound);
  if (bound_ && problem_.objective && !best_.empty())
    bound_ = std::min<Weight>(*bound_, value_of(best_, *problem_.objective));
  if (observer_.progress) observer_.progress(total, bound_);
  if ((options_.node_limit > 0 && total.decisions >= options_.node_limit) ||
      (options_.failure_limit > 0 && total.conflicts >= options_.failure_limit)) {
    finish_locked(Outcome::Stopped);
  }
}

void Exchange::trade(unsigned worker, std::vector<SharedClause>& batch) {
  // A worker that is busy with tabu search, or short of a core, must not pile up the others' clauses.
  constexpr std::size_t kFullInbox = 1U << 16U;
  const std::lock_guard lock(mutex_);
  for (std::vector<SharedClause>& inbox : inboxes_) {
    if (&inbox != &inboxes_[worker] && inbox.size() < kFullInbox)
      inbox.insert(inbox.end(), batch.begin(), batch.end());
  }
  batch.clear();
  batch.swap(inboxes_[worker]);
}

}  // namespace utvpi::detail::solver
