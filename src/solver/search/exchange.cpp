#include "solver/search/exchange.hpp"

#include <algorithm>

namespace utvpi::detail::solver {

Exchange::Exchange(const Problem& problem, const SearchOptions& options, const Observer& observer,
                   unsigned workers)
    : problem_(problem), options_(options), observer_(observer), inboxes_(workers) {}

void Exchange::finish(Outcome outcome) {
  const std::lock_guard lock(mutex_);
  finish_locked(outcome);
}

void Exchange::finish_locked(Outcome outcome) {
  if (!finished_.exchange(true)) outcome_ = outcome;
}

double Exchange::lower_ceiling(Weight ceiling) {
  const double gain = ceiling_ ? static_cast<double>(std::max<Weight>(*ceiling_ - ceiling, 0)) : 0;
  ceiling_ = std::min(ceiling_.value_or(ceiling), ceiling);
  return gain;
}

double Exchange::offer(const Assignment& values, std::string_view finder) {
  const std::lock_guard lock(mutex_);
  const std::optional<Node> objective = problem_.objective;
  if (finished() ||
      (objective && !best_.empty() && value_of(values, *objective) >= value_of(best_, *objective)))
    return 0;
  best_ = values;
  ++solution_count_;
  if (!observer_.solution(best_, finder) || (!objective && !options_.enumerate))
    finish_locked(Outcome::Stopped);
  return objective ? lower_ceiling(value_of(best_, *objective) - 1) : 0;
}

double Exchange::suggest(Suggestion suggestion) {
  const std::lock_guard lock(mutex_);
  if (ceiling_ && suggestion.ceiling >= *ceiling_) return 0;
  suggestion_ = std::move(suggestion);
  has_suggestion_ = true;
  return lower_ceiling(suggestion_->ceiling);
}

std::optional<Suggestion> Exchange::take_suggestion() {
  const std::lock_guard lock(mutex_);
  has_suggestion_ = false;
  return std::exchange(suggestion_, std::nullopt);
}

void Exchange::report_guest(std::int64_t nodes, std::int64_t failures) {
  const std::lock_guard lock(mutex_);
  guest_effort_ = {.decisions = nodes, .conflicts = failures};
}

void Exchange::spend(std::int64_t work) {
  const std::lock_guard lock(mutex_);
  work_ += work;
  if (options_.work_limit > 0 && work_ >= options_.work_limit) finish_locked(Outcome::Stopped);
}

unsigned Exchange::enrol() {
  const std::lock_guard lock(mutex_);
  statistics_.emplace_back();
  return static_cast<unsigned>(statistics_.size() - 1);
}

Interval Exchange::gap() const {
  const std::lock_guard lock(mutex_);
  const Node objective = problem_.objective.value_or(kZero);
  return {bound_.value_or(problem_.lower(objective)), ceiling_.value_or(problem_.upper(objective))};
}

Assignment Exchange::best() const {
  const std::lock_guard lock(mutex_);
  return best_;
}

void Exchange::report(unsigned reporter, const Statistics& statistics, std::optional<Weight> bound) {
  const std::lock_guard lock(mutex_);
  statistics_[reporter] = statistics;
  Statistics total{.work = work_};
  for (const Statistics& each : statistics_) total += each;
  bound_ = std::max(bound_, bound);
  if (bound_ && ceiling_ && *bound_ > *ceiling_) {
    bound_ = *ceiling_ + 1;
    finish_locked(Outcome::Exhausted);
  }
  if (observer_.progress) observer_.progress(total, bound_);
  total += guest_effort_;
  if ((options_.node_limit > 0 && total.decisions >= options_.node_limit) ||
      (options_.failure_limit > 0 && total.conflicts >= options_.failure_limit) ||
      (options_.interrupted && options_.interrupted())) {
    finish_locked(Outcome::Stopped);
  }
}

void Exchange::trade(unsigned worker, SharedClauses& batch) {
  // A worker that is busy with tabu search, or short of a core, must not pile up the others' clauses.
  constexpr std::size_t kFullInbox = 1U << 16U;
  const std::lock_guard lock(mutex_);
  for (SharedClauses& inbox : inboxes_) {
    if (&inbox != &inboxes_[worker] && inbox.size() < kFullInbox)
      inbox.insert(inbox.end(), batch.begin(), batch.end());
  }
  batch.clear();
  batch.swap(inboxes_[worker]);
}

}  // namespace utvpi::detail::solver
