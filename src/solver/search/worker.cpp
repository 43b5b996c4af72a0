#include "solver/search/worker.hpp"

#include <algorithm>
#include <array>

namespace utvpi::detail::solver {
namespace {

constexpr double kRestartGrowth = 1.05;
constexpr std::array kDecays{0.97, 0.98, 0.93, 0.99};
constexpr std::int64_t kReportInterval = 1'000'000;  // in units of work, each a few nanoseconds

}  // namespace

Worker::Worker(const Problem& problem, const SearchOptions& options, Exchange& exchange, unsigned number,
               std::optional<Audit> audit)
    : problem(problem),
      options(options),
      exchange(exchange),
      number(number),
      audit(std::move(audit)),
      inference(problem, options.thresholds),
      state(inference.state),
      brancher(problem, inference, kDecays[number % kDecays.size()], seed()),
      analysis_(inference, this->audit ? &*this->audit : nullptr),
      next_restart_(options.thresholds.first_restart),
      restart_interval_(static_cast<double>(next_restart_)) {
  for (TechniqueMaker* make : kTechniques) {
    if (std::unique_ptr<Technique> technique = make(*this)) techniques_.push_back(std::move(technique));
  }
}

void Worker::run() {
  bool open = inference.load() && restart();
  while (open && !exchange.finished()) {
    open = step();
    if (inference.work() >= next_report_ || options.node_limit > 0 || options.failure_limit > 0) report();
  }
  if (!open) exchange.finish(Outcome::Exhausted);
  report();
}

void Worker::report() {
  next_report_ = inference.work() + kReportInterval;
  statistics.clauses = static_cast<std::int64_t>(inference.clauses.learned());
  statistics.followed_edges = inference.edges.followed();
  statistics.unfollowed_edges = inference.edges.unfollowed();
  statistics.skipped_runs = inference.propagators.skipped_runs();
  std::optional<Weight> bound;
  if (problem.objective) bound = state.root().lower(*problem.objective);
  exchange.report(number, statistics, bound);
}

void Worker::backtrack(std::uint32_t level) {
  statistics.propagations += state.trail().size();
  inference.backtrack(level, [&](const State::Event& event) { brancher.undone(event); });
  statistics.propagations -= state.trail().size();
}

bool Worker::step() {
  if (!inference.propagate()) return learn();
  if (statistics.conflicts >= next_restart_ || exchange.solution_count() != solutions_seen_) return restart();

  std::optional<Literal> decision = ask_techniques();
  if (!decision) decision = brancher.most_active();
  if (!decision) {
    if (try_lower_bounds()) return restart();
    decision = brancher.towards_a_value();
  }
  if (decision) return branch(*decision) || learn();
  offer_solution();
  return restart();
}

std::optional<Literal> Worker::ask_techniques() {
  for (const std::unique_ptr<Technique>& technique : techniques_) {
    if (const std::optional<Literal> decision = technique->decide()) return decision;
  }
  return std::nullopt;
}

// Where a bound can be fractional it is tightened first, or the search would walk towards it unit by unit.
bool Worker::branch(Literal decision) {
  const EventIndex before = state.trail().size();
  if (!inference.edges.tighten(opposite(decision.node))) return false;
  if (state.trail().size() > before) return true;
  inference.open_level();
  ++statistics.decisions;
  statistics.peak_depth = std::max<std::int64_t>(statistics.peak_depth, state.level());
  return state.assume(decision);
}

bool Worker::learn() {
  ++statistics.conflicts;
  if (state.level() == 0) return false;
  const Lesson& lesson = analysis_.analyse();
  if (lesson.clause.empty()) return false;
  brancher.learn(lesson);
  backtrack(lesson.level);
  inference.clauses.note_conflict();
  for (const std::unique_ptr<Technique>& technique : techniques_) technique->learned(lesson);
  return inference.clauses.learn(lesson.clause, lesson.glue);
}

bool Worker::restart() {
  backtrack(0);
  if (statistics.conflicts >= next_restart_) {
    ++statistics.restarts;
    restart_interval_ =
        std::min(restart_interval_ * kRestartGrowth, static_cast<double>(options.thresholds.longest_restart));
    may_jump_ = true;
  }
  next_restart_ = statistics.conflicts + static_cast<std::int64_t>(restart_interval_);
  return adopt_best() && std::all_of(techniques_.begin(), techniques_.end(), [&](const auto& technique) {
           return exchange.finished() || technique->take_turn();
         });
}

bool Worker::adopt_best() {
  const std::int64_t count = exchange.solution_count();
  if (std::exchange(solutions_seen_, count) == count || exchange.finished()) return true;
  const Assignment best = exchange.best();
  brancher.guide(best);
  return std::all_of(techniques_.begin(), techniques_.end(),
                     [&](const auto& technique) { return technique->adopt(best); });
}

void Worker::offer_solution() {
  if (audit) audit->check_solution(state);
  Assignment values(problem.variable_count());
  for (std::uint32_t variable = 0; variable < values.size(); ++variable)
    values[variable] = state.upper(plus(variable));
  problem.restore_merged(values);
  exchange.offer(values);
}

bool Worker::try_bounds(const Literals& bounds) {
  const std::uint32_t level = state.level();
  inference.open_level();
  bool consistent =
      std::all_of(bounds.begin(), bounds.end(), [&](Literal each) { return state.assume(each); });
  bool solved = false;
  while (consistent && !solved && inference.propagate()) {
    std::optional<Literal> decision = brancher.most_active();
    if (!decision) decision = brancher.towards_a_value();
    solved = !decision;
    consistent = solved || branch(*decision);
  }
  if (solved) offer_solution();
  backtrack(level);
  return solved;
}

// Once the Booleans are set, differences alone are solved by the lower bounds. That saves a decision each.
bool Worker::try_lower_bounds() {
  if (!may_jump_ || !brancher.next_is_plain()) return false;
  may_jump_ = try_bounds(brancher.plain_lower_bounds());
  return may_jump_;
}

}  // namespace utvpi::detail::solver
