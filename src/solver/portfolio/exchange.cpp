#include "solver/portfolio/exchange.hpp"

#include <algorithm>

namespace utvpi::detail::solver {

void keep_best(SharedClauses& clauses, std::size_t count) {
  std::stable_sort(clauses.begin(), clauses.end(), [](const SharedClause& a, const SharedClause& b) {
    return std::pair(a.lbd, a.literals.size()) < std::pair(b.lbd, b.literals.size());
  });
  if (clauses.size() > count) clauses.resize(count);
}

Exchange::Exchange(const Problem& problem, const SearchOptions& options, const Observer& observer,
                   unsigned workers)
    : problem_(problem),
      options_(options),
      observer_(observer),
      workers_(workers),
      inboxes_(workers + (observer.peers != nullptr ? 1 : 0)) {}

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
  const double gain = accept(values, finder);
  consult_peers();
  return gain;
}

double Exchange::accept(const Assignment& values, std::string_view finder) {
  const std::optional<Node> objective = problem_.objective;
  if (finished() ||
      (objective && !incumbent_.empty() && value_of(values, *objective) >= value_of(incumbent_, *objective)))
    return 0;
  incumbent_ = values;
  ++solution_count_;
  const InterruptionScope shield;  // or the solution would be lost
  if (!observer_.solution(incumbent_, finder) || (!objective && !options_.enumerate))
    finish_locked(Outcome::Stopped);
  return objective ? lower_ceiling(value_of(incumbent_, *objective) - 1) : 0;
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

void Exchange::report_external(std::int64_t nodes, std::int64_t failures) {
  const std::lock_guard lock(mutex_);
  external_effort_ = {.decisions = nodes, .conflicts = failures};
}

void Exchange::spend(std::int64_t work) {
  const std::lock_guard lock(mutex_);
  work_ += work;
  work_in_turns_ = 0;
  const std::int64_t limit = options_.parameters.work_limit;
  if (limit > 0 && work_ >= limit) finish_locked(Outcome::Stopped);
}

unsigned Exchange::add_reporter() {
  const std::lock_guard lock(mutex_);
  statistics_.emplace_back();
  return static_cast<unsigned>(statistics_.size() - 1);
}

Interval Exchange::gap() const {
  const std::lock_guard lock(mutex_);
  const Node objective = problem_.objective.value_or(kZero);
  return {bound_.value_or(problem_.lower(objective)), ceiling_.value_or(problem_.upper(objective))};
}

double Exchange::relative_gap() const {
  const auto [bound, ceiling] = gap();
  return static_cast<double>(ceiling - bound) / static_cast<double>(std::abs(ceiling) + 1);
}

Assignment Exchange::incumbent() const {
  const std::lock_guard lock(mutex_);
  return incumbent_;
}

void Exchange::report(unsigned reporter, const Statistics& statistics, std::optional<Weight> bound,
                      std::int64_t work) {
  const std::lock_guard lock(mutex_);
  statistics_[reporter] = statistics;
  work_in_turns_ += work;
  bound_ = std::max(bound_, bound);
  consult_peers();
  Statistics total{.work = work_};
  for (const Statistics& each : statistics_) total += each;
  if (bound_ && ceiling_ && *bound_ > *ceiling_) {
    bound_ = *ceiling_ + 1;
    finish_locked(Outcome::Exhausted);
  }
  if (observer_.progress) observer_.progress(total, bound_);
  total += external_effort_;
  if ((options_.node_limit > 0 && total.decisions >= options_.node_limit) ||
      (options_.failure_limit > 0 && total.conflicts >= options_.failure_limit) ||
      (options_.interrupted && options_.interrupted())) {
    finish_locked(Outcome::Stopped);
  }
}

void Exchange::post(std::size_t sender, const SharedClauses& clauses) {
  // A worker that is busy with tabu search, or short of a core, must not pile up the others' clauses.
  constexpr std::size_t kFullInbox = 1U << 14U;
  for (SharedClauses& inbox : inboxes_) {
    if (&inbox == &inboxes_[sender]) continue;
    inbox.insert(inbox.end(), clauses.begin(), clauses.end());
    if (inbox.size() > 2 * kFullInbox) keep_best(inbox, kFullInbox);
  }
}

void Exchange::trade(unsigned worker, SharedClauses& batch) {
  const std::lock_guard lock(mutex_);
  const unsigned thread = worker / processes();
  post(thread, batch);
  consult_peers();
  batch = std::exchange(inboxes_[thread], {});
}

void Exchange::publish(unsigned worker, SharedClause clause) {
  const std::lock_guard lock(mutex_);
  post(worker / processes(), {std::move(clause)});
}

void Exchange::publish_splits(Literals literals) {
  const std::lock_guard lock(mutex_);
  splits_ = {splits_.version + 1, std::move(literals)};
}

Literals Exchange::splits() const {
  const std::lock_guard lock(mutex_);
  return splits_.literals;
}

void Exchange::announce_outcome() {
  const std::lock_guard lock(mutex_);
  consult_peers();
}

void Exchange::consult_peers() {
  if (observer_.peers == nullptr) return;
  const bool has_new_solution = solutions_told_ != solution_count_;
  const bool has_new_splits = splits_told_ != splits_.version;
  Findings own{.solution = has_new_solution ? std::optional(incumbent_) : std::nullopt,
               .bound = bound_,
               .clauses = std::exchange(inboxes_.back(), {}),
               .splits = has_new_splits ? std::optional(splits_) : std::nullopt,
               .exhausted = finished() && outcome_ == Outcome::Exhausted};
  Effort effort{.work = work_ + work_in_turns_};
  for (const Statistics& each : statistics_) {
    effort.decisions += each.decisions;
    effort.conflicts += each.conflicts;
  }
  Findings news = observer_.peers->trade(std::move(own), effort);
  if (news.solution && news.solution->size() != problem_.variable_count())
    throw std::runtime_error("another process has sent a solution of another problem");
  if (news.solution) accept(*news.solution, kFoundElsewhere);
  // If it has refused that solution, the rest may be wrong for its own.
  if (!finished()) {
    bound_ = std::max(bound_, news.bound);
    post(workers_, news.clauses);
    if (news.splits) splits_ = std::move(*news.splits);
    if (news.exhausted) finish_locked(Outcome::Exhausted);
  }
  solutions_told_ = solution_count_;
  splits_told_ = splits_.version;
}

}  // namespace utvpi::detail::solver
