#include "solver/portfolio/search.hpp"

#include <algorithm>
#include <bit>
#include <future>

#include "solver/cdcl/search/worker.hpp"
#include "solver/portfolio/exchange.hpp"
#include "solver/portfolio/subsolver.hpp"
#include "solver/support/garbage.hpp"

namespace utvpi::detail::solver {
namespace {

// A worker is interrupted wherever it is, once a limit is reached or another thread has ended the search.
Disposable<Worker> run_worker(const Problem& problem, const SearchOptions& options, Exchange& exchange,
                              unsigned number, const std::optional<Audit>& audit) {
  Disposable<Worker> worker;  // null if it is interrupted while it is built
  const bool has_ended = run_until_interrupted([&] {
    const InterruptionScope scope(
        [&] { return exchange.finished() || (options.interrupted && options.interrupted()); },
        options.parameters.steps_per_check);
    worker = make_disposable<Worker>(problem, options, exchange, number, audit);
    take_turns(*worker);
  });
  if (has_ended) return worker;
  exchange.finish(Outcome::Stopped);
  if (worker) worker->report();
  return worker;
}

Outcome run_workers(const Problem& problem, const SearchOptions& options, const Observer& observer,
                    const std::optional<Audit>& audit) {
  const unsigned workers = options.enumerate ? 1 : std::max(options.threads, 1U);
  Exchange exchange(problem, options, observer, workers);
  Disposable<Worker> first_worker;
  const auto work = [&, garbage = Garbage::current()](unsigned thread) {
    const Garbage::Scope garbage_scope(garbage);
    try {
      if (thread == workers) return run_external_alone(options, exchange);
      Disposable<Worker> worker = run_worker(problem, options, exchange, exchange.number_of(thread), audit);
      if (exchange.number_of(thread) == 0 && observer.learned) first_worker = std::move(worker);
    } catch (const TrailOverflow&) {
      exchange.finish(Outcome::GaveUp);
    } catch (...) {
      exchange.finish(Outcome::Stopped);
      throw;
    }
  };
  const unsigned threads =
      workers + (options.external != nullptr && options.external->has_own_threads ? 1 : 0);
  std::vector<std::future<void>> others;
  for (unsigned thread = 1; thread < threads; ++thread)
    others.push_back(std::async(std::launch::async, work, thread));
  work(0);
  for (std::future<void>& other : others) other.get();
  exchange.announce_outcome();
  if (first_worker && exchange.outcome() == Outcome::Stopped)
    run_after_limit([&] { observer.learned(first_worker->knowledge()); });
  return exchange.outcome();
}

// A first run, with another seed, finds solutions for the audit of the second to protect. Improvements are
// passed on as they come, so that a limit loses none.
Outcome run_audited(const Problem& problem, const SearchOptions& options, const Observer& observer) {
  constexpr std::size_t kMostKnown = 64;
  std::vector<Assignment> known;
  std::optional<Weight> best;
  bool stopped = false;
  const auto pass_on = [&](const Assignment& values, std::string_view finder) {
    if (problem.objective) {
      if (best && value_of(values, *problem.objective) >= *best) return true;
      best = value_of(values, *problem.objective);
    }
    stopped = !observer.solution(values, finder);
    return !stopped;
  };
  const auto remember = [&](const Assignment& values, std::string_view finder) {
    if (problem.objective) known.clear();
    known.push_back(values);
    return problem.objective ? pass_on(values, finder) : known.size() < kMostKnown;
  };
  SearchOptions first = options;
  ++first.seed;
  first.external = nullptr;
  run_workers(problem, first, {remember, observer.progress}, std::nullopt);
  if (stopped) return Outcome::Stopped;
  return run_workers(problem, options,
                     {.solution = pass_on, .progress = observer.progress, .peers = observer.peers},
                     Audit(problem, std::move(known)));
}

}  // namespace

Statistics& Statistics::operator+=(const Statistics& other) {
  using Counts = std::array<std::int64_t, sizeof(Statistics) / sizeof(std::int64_t)>;
  const std::int64_t deepest = std::max(peak_depth, other.peak_depth);
  auto totals = std::bit_cast<Counts>(*this);
  std::ranges::transform(totals, std::bit_cast<Counts>(other), totals.begin(), std::plus());
  *this = std::bit_cast<Statistics>(totals);
  peak_depth = deepest;
  return *this;
}

void run_after_limit(const std::function<void()>& task) {
  constexpr std::int64_t kMostSteps = 2'000'000;
  const InterruptionScope shield;
  InterruptionScope::run_within(kMostSteps, task);
}

Outcome search(const Problem& problem, const SearchOptions& options, const Observer& observer) {
  return options.audit ? run_audited(problem, options, observer)
                       : run_workers(problem, options, observer, std::nullopt);
}

}  // namespace utvpi::detail::solver
