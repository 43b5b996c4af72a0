#include "solver/cdcl/search/worker.hpp"

#include <algorithm>

namespace utvpi::detail::solver {
namespace {

constexpr double kRestartGrowth = 1.05;
// Off the graph, short runs and more clauses serve better.
constexpr double kSlowRestartGrowth = 1.003;
// Workers in a team keep more too, or imported clauses would crowd out their own.
constexpr std::size_t kMoreClauses = 4;

}  // namespace

Worker::Worker(const Problem& problem, const SearchOptions& options, Exchange& exchange, unsigned number,
               std::optional<Audit> audit)
    : CdclSolver(problem, options, exchange, number, audit),
      allocator(options.parameters.patience),
      budget_(allocator.open({.fixed = 1})),
      first_audit_(std::move(audit)),
      restart_interval_(static_cast<double>(options.parameters.first_restart)) {
  for (const auto [make, is_on] : kTechniques) {
    if (is_on != nullptr && !(options.parameters.*is_on)) continue;
    if (std::unique_ptr<Technique> technique = make(*this)) techniques_.push_back(std::move(technique));
  }
  schedule_restart();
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
  bill_tree_search();
  report();
}

bool Worker::wants_restart() const {
  return statistics.conflicts >= next_restart_ || (number == 0 && exchange.has_suggestion());
}

bool Worker::step() {
  if (!inference.propagate()) return learn();
  if (has_new_incumbent()) return options.enumerate ? pass_on_new_incumbent() : restart();
  if (wants_restart()) return restart();
  // Between the restarts that an annotation prescribes, too many clauses may pile up.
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
  for (const std::unique_ptr<Technique>& technique : techniques_) technique->learned(nogood);
}

void Worker::schedule_restart() {
  const bool prescribed = fixed_search_only && options.cutoff;
  next_restart_ = statistics.conflicts + (prescribed ? options.cutoff(statistics.restarts + 1)
                                                     : static_cast<std::int64_t>(restart_interval_));
}

// Solution-guided runs (Demirović, Chu and Stuckey, 2018) take turns with runs under plain phase saving.
void Worker::alternate_phases() {
  constexpr std::int64_t kRunsPerTurn = 8;
  if (statistics.restarts % kRunsPerTurn != 0) return;
  brancher.saves_phases = !brancher.saves_phases;
  if (!brancher.saves_phases) brancher.guide(exchange.incumbent());
}

// If the clauses that are reasons survive the reduction, fixed search leads back to the same node.
bool Worker::leave_tree() {
  if (fixed_search_only && reduction.is_due()) inference.clauses.protect_reasons();
  return return_to_root();
}

bool Worker::restart() {
  if (statistics.conflicts >= next_restart_) {
    ++statistics.restarts;
    restart_interval_ = std::min(restart_interval_ * (on_graph ? kRestartGrowth : kSlowRestartGrowth),
                                 static_cast<double>(options.parameters.longest_restart));
    if (!on_graph && problem.objective && exchange.solution_count() > 0) alternate_phases();
    may_try_lower_bounds_ = true;
  }
  schedule_restart();
  if (!leave_tree() || !adopt_incumbent()) return false;
  bill_tree_search();
  return std::ranges::all_of(techniques_,
                             [&](const auto& each) { return exchange.finished() || each->take_turn(); });
}

// An enumeration leaves the search on the path to its next solution, which it can replay.
bool Worker::adopt_incumbent() { return pass_on_new_incumbent() && (state.level() == 0 || return_to_root()); }

bool Worker::pass_on_new_incumbent() {
  const std::optional<Assignment> incumbent = take_new_incumbent();
  if (!incumbent || exchange.finished()) return true;
  if (!options.enumerate) brancher.guide(*incumbent);
  return std::all_of(techniques_.begin(), techniques_.end(),
                     [&](const auto& technique) { return technique->adopt(*incumbent); });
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
  if (!may_try_lower_bounds_ || !brancher.next_is_plain()) return false;
  may_try_lower_bounds_ = try_bounds(brancher.plain_lower_bounds());
  return may_try_lower_bounds_;
}

}  // namespace utvpi::detail::solver
