#include "solver/cdcl/search/worker.hpp"

#include <algorithm>

namespace utvpi::detail::solver {
namespace {

constexpr double kRestartGrowth = 1.05;
// Off the graph, short runs and more clauses serve better.
constexpr double kSlowRestartGrowth = 1.003;
// A team needs as many, or those that it imports would crowd out a worker's own.
constexpr std::size_t kMoreClauses = 4;

}  // namespace

Worker::Worker(const Problem& problem, const SearchOptions& options, Exchange& exchange, unsigned number,
               std::optional<Audit> audit)
    : CdclSolver(problem, options, exchange, number, audit),
      first_audit_(std::move(audit)),
      restart_interval_(static_cast<double>(options.parameters.first_restart)) {
  for (const auto [make, is_on] : kTechniques) {
    if (is_on != nullptr && !(options.parameters.*is_on)) continue;
    if (std::unique_ptr<Technique> technique = make(*this)) techniques_.push_back(std::move(technique));
  }
  plan_restart();
  reduction.allow_more(on_graph ? std::min<std::size_t>(exchange.team_size(), kMoreClauses) : kMoreClauses);
}

void Worker::run(std::int64_t work) {
  bool open = true;
  if (load_work_ == 0) {
    open = load();
    load_work_ = this->work();
    if (open) report();
    open = open && restart();
  }
  for (const std::int64_t last = this->work() + work; open && !exchange.finished() && this->work() < last;) {
    open = step();
    report_if_due();
  }
  if (!open) exchange.finish(Outcome::Exhausted);
  report();
}

bool Worker::stalled() const {
  constexpr std::int64_t kLoads = 2;
  const std::int64_t warm_up = options.parameters.warm_up;
  return work() - load_work_ > (warm_up == 0 ? 0 : std::max(warm_up, kLoads * load_work_));
}

// On the graph, a search with low glue mostly ends within a second, and is best left alone for that long.
double Worker::doubt() const {
  constexpr double kStallsUntilSure = 400;
  constexpr double kLeftAlone = 0.15;
  constexpr double kLbdUntilSure = 40;
  constexpr double kLeastOffGraph = 0.4;
  const double by_work =
      static_cast<double>(work()) / (kStallsUntilSure * static_cast<double>(options.parameters.warm_up) + 1);
  return std::min(1.0, on_graph ? std::max({0.0, by_work - kLeftAlone, (lbd_ - kLowLbd) / kLbdUntilSure})
                                : std::max({kLeastOffGraph, by_work, lbd_ / kLowLbd}));
}

bool Worker::wants_restart() const {
  return statistics.conflicts >= next_restart_ || (number == 0 && exchange.has_suggestion());
}

bool Worker::step() {
  if (!inference.propagate()) return learn();
  if (has_new_incumbent()) return options.enumerate ? tell_techniques() : restart();
  if (wants_restart()) return restart();
  // A prescribed run may be too long to keep all its clauses.
  if (fixed_search_only && options.cutoff && reduction.is_due()) return leave_tree();
  if (std::any_of(techniques_.begin(), techniques_.end(), [](const auto& each) { return each->deduces(); }))
    return true;

  std::optional<Literal> decision = ask_techniques();
  if (!decision && uses_fixed_search) decision = fixed_search.decide();
  if (!decision) decision = brancher.most_active();
  if (!decision) {
    if (try_lower_bounds()) return true;
    decision = brancher.towards_a_value();
  }
  if (decision) return *decision != kFalse && (branch(*decision) || learn());
  offer(solution());
  return true;
}

std::optional<Literal> Worker::ask_techniques() {
  for (const std::unique_ptr<Technique>& technique : techniques_) {
    if (const std::optional<Literal> decision = technique->decide()) return decision;
  }
  return std::nullopt;
}

void Worker::learned(const Nogood& nogood) {
  constexpr std::int64_t kMemory = 1000;
  const double newest = 1.0 / static_cast<double>(std::min(statistics.conflicts, kMemory));
  lbd_ += newest * (nogood.lbd - lbd_);
  levels_ += newest * (nogood.conflict_level - levels_);
  for (const std::unique_ptr<Technique>& technique : techniques_) technique->learned(nogood);
}

void Worker::plan_restart() {
  const bool prescribed = fixed_search_only && options.cutoff;
  next_restart_ = statistics.conflicts + (prescribed ? options.cutoff(statistics.restarts + 1)
                                                     : static_cast<std::int64_t>(restart_interval_));
}

// Runs near the best solution take turns with runs that stay near their own last values.
void Worker::vary_guidance() {
  constexpr std::int64_t kRunsPerTurn = 8;
  if (statistics.restarts % kRunsPerTurn != 0) return;
  brancher.drifts = !brancher.drifts;
  if (!brancher.drifts) brancher.guide(exchange.best());
}

// With the reasons kept, a prescribed order leads back to where the search is.
bool Worker::leave_tree() {
  if (fixed_search_only && reduction.is_due()) inference.clauses.protect_reasons();
  return return_to_root();
}

bool Worker::restart() {
  if (statistics.conflicts >= next_restart_) {
    ++statistics.restarts;
    restart_interval_ = std::min(restart_interval_ * (on_graph ? kRestartGrowth : kSlowRestartGrowth),
                                 static_cast<double>(options.parameters.longest_restart));
    if (!on_graph && problem.objective && exchange.solution_count() > 0) vary_guidance();
    may_jump_ = true;
  }
  plan_restart();
  return leave_tree() && adopt_incumbent() &&
         std::all_of(techniques_.begin(), techniques_.end(),
                     [&](const auto& technique) { return exchange.finished() || technique->take_turn(); });
}

// An enumeration leaves the search on the path to its next solution, which it can replay.
bool Worker::adopt_incumbent() { return tell_techniques() && (state.level() == 0 || return_to_root()); }

bool Worker::tell_techniques() {
  const std::optional<Assignment> best = take_new_incumbent();
  if (!best || exchange.finished()) return true;
  if (!options.enumerate) brancher.guide(*best);
  return std::all_of(techniques_.begin(), techniques_.end(),
                     [&](const auto& technique) { return technique->adopt(*best); });
}

bool Worker::try_bounds(const Literals& bounds) {
  const std::uint32_t level = state.level();
  inference.open_level();
  const bool used_fixed_search = std::exchange(uses_fixed_search, false);
  const bool solved =
      std::all_of(bounds.begin(), bounds.end(), [&](Literal each) { return state.assume(each); }) &&
      search(kWithoutLearning) == Verdict::Solved;
  uses_fixed_search = used_fixed_search;
  if (solved) offer(solution());
  backtrack(level);
  return solved;
}

bool Worker::follow(const Literals& hints, std::int64_t conflicts) {
  if (assume_where_possible(hints) && search(conflicts) == Verdict::Solved) offer(solution());
  return return_to_root() && adopt_incumbent();
}

// Once the Booleans are set, differences alone are solved by the lower bounds. That saves a decision each.
bool Worker::try_lower_bounds() {
  if (!may_jump_ || !brancher.next_is_plain()) return false;
  may_jump_ = try_bounds(brancher.plain_lower_bounds());
  return may_jump_;
}

}  // namespace utvpi::detail::solver
