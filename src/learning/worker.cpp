#include "learning/worker.hpp"

#include <algorithm>
#include <array>

namespace utvpi::detail::learning {
namespace {

constexpr double kFirstRestart = 100;
constexpr double kRestartGrowth = 1.05;
constexpr double kLongestRestart = 5000;
constexpr double kFirstClauseLimit = 3000;
constexpr double kClauseLimitStep = 50;
constexpr double kLastClauseLimit = 10'000;
constexpr std::int64_t kTabuPatience = 6;
constexpr std::int64_t kIdleTabuShare = 3;
constexpr std::array kDecays{0.97, 0.98, 0.93, 0.99};
constexpr std::int64_t kEasyConflicts = 20;
constexpr std::int64_t kGreedyConflicts = 100;
constexpr std::int64_t kReportInterval = 1'000'000;  // in units of work, each a few nanoseconds
constexpr int kSharedGlue = 6;
constexpr std::size_t kSharedSize = 30;

}  // namespace

Worker::Worker(const Problem& problem, const SearchOptions& options, Exchange& exchange, unsigned number)
    : problem_(problem),
      options_(options),
      exchange_(exchange),
      number_(number),
      inference_(problem),
      state_(inference_.state),
      analysis_(inference_, options.audit),
      brancher_(problem, inference_, kDecays[number % kDecays.size()],
                options.seed * options.threads + number),
      next_restart_(static_cast<std::int64_t>(kFirstRestart)),
      restart_interval_(kFirstRestart),
      clause_limit_(kFirstClauseLimit),
      greedy_(number == 0 && !(problem.machines.empty() && problem.cumulatives.empty())) {
  if (options.local_search && number % 2 == 0)
    tabu_ = TabuSearch::make(problem, options.seed * options.threads + number);
  if (tabu_) tabu_credit_ = tabu_->opening_work();
}

void Worker::run() {
  bool open = inference_.load();
  if (open && !options_.first_try.empty() && try_bounds(options_.first_try)) offer_solution();
  open = open && (exchange_.finished() || restart());
  while (open && !exchange_.finished()) {
    open = step();
    if (inference_.work() >= next_report_ || options_.node_limit > 0 || options_.failure_limit > 0) report();
  }
  if (!open) exchange_.finish(Outcome::Exhausted);
  report();
}

void Worker::report() {
  next_report_ = inference_.work() + kReportInterval;
  statistics_.clauses = static_cast<std::int64_t>(inference_.clauses.learned());
  statistics_.tabu_moves = tabu_ ? tabu_->moves() : 0;
  std::optional<Weight> bound;
  if (problem_.objective) bound = -state_.root_upper(opposite(*problem_.objective));
  exchange_.report(number_, statistics_, bound);
}

void Worker::backtrack(std::uint32_t level) {
  statistics_.propagations += state_.trail().size();
  inference_.backtrack(level, [&](const State::Event& event) { brancher_.undone(event); });
  statistics_.propagations -= state_.trail().size();
  brancher_.backtracked();
}

void Worker::decide(Literal literal) {
  inference_.open_level();
  state_.set(literal, Source::Decision, 0);
  ++statistics_.decisions;
  statistics_.peak_depth = std::max<std::int64_t>(statistics_.peak_depth, state_.level());
}

bool Worker::step() {
  if (!inference_.propagate()) return learn();
  if (statistics_.conflicts >= next_restart_ || exchange_.solution_count() != solutions_seen_)
    return restart();

  std::optional<Literal> decision = aim_lower();
  std::optional<Node> integer = greedy_ ? brancher_.next_integer() : std::nullopt;
  if (!decision && (!integer || integer == problem_.objective)) decision = brancher_.most_active();
  if (!decision && integer) decision = brancher_.earliest_machine(*integer);
  if (decision) {
    decide(*decision);
    return true;
  }
  integer = brancher_.next_integer();
  if (!integer) return found_solution();
  if (!greedy_ && integer != problem_.objective && try_lower_bounds()) return found_solution();
  return fix_integer(*integer) || learn();
}

// Where a bound can be fractional it is tightened first, or the search would walk towards it unit by unit.
bool Worker::fix_integer(Node node) {
  const EventIndex before = state_.trail().size();
  const Literal decision = brancher_.narrow(node);
  if (inference_.edges.mixed(node) && !inference_.edges.tighten(state_, opposite(decision.node)))
    return false;
  if (state_.trail().size() == before) decide(decision);
  return true;
}

bool Worker::learn() {
  ++statistics_.conflicts;
  if (state_.level() == 0) return false;
  const Lesson& lesson = analysis_.analyse();
  if (lesson.clause.empty()) return false;
  brancher_.learn(lesson);
  backtrack(lesson.level);
  inference_.clauses.note_conflict();
  greedy_ = greedy_ && statistics_.conflicts < kGreedyConflicts;

  if (exchange_.has_peers() && lesson.glue <= kSharedGlue && lesson.clause.size() <= kSharedSize) {
    outbox_.push_back({static_cast<Node>(lesson.clause.size()), lesson.glue});
    outbox_.insert(outbox_.end(), lesson.clause.begin(), lesson.clause.end());
  }
  if (lesson.clause.size() == 1) return state_.set(lesson.clause.front(), Source::Decision, 0);
  return state_.set(lesson.clause.front(), Source::Clause,
                    inference_.clauses.add(lesson.clause, lesson.glue));
}

bool Worker::restart() {
  backtrack(0);
  if (statistics_.conflicts >= next_restart_) {
    ++statistics_.restarts;
    restart_interval_ = std::min(restart_interval_ * kRestartGrowth, kLongestRestart);
    stride_ = 0;
    may_jump_ = true;
  }
  next_restart_ = statistics_.conflicts + static_cast<std::int64_t>(restart_interval_);
  if (!import_clauses() || !adopt_best() || !run_tabu_search()) return false;

  if (static_cast<double>(inference_.clauses.learned()) > clause_limit_) {
    inference_.clauses.reduce(state_, static_cast<std::size_t>(clause_limit_ / 2));
    clause_limit_ = std::min(clause_limit_ + kClauseLimitStep, kLastClauseLimit);
  }
  return true;
}

bool Worker::import_clauses() {
  if (!exchange_.has_peers()) return true;
  exchange_.trade(number_, outbox_);
  for (std::size_t at = 0; at < outbox_.size(); at += 1 + outbox_[at].node) {
    const std::span clause = std::span(outbox_).subspan(at + 1, outbox_[at].node);
    if (!inference_.clauses.add_at_root(state_, clause, outbox_[at].value)) return false;
  }
  outbox_.clear();
  return true;
}

bool Worker::adopt_best() {
  const std::int64_t count = exchange_.solution_count();
  if (std::exchange(solutions_seen_, count) == count) return inference_.propagate();
  const Assignment best = exchange_.best();
  brancher_.guide(best);
  greedy_ = false;
  if (!problem_.objective) return block_solution(best) && inference_.propagate();

  // While solutions come easily, each must gain twice as much as the last.
  const Node objective = *problem_.objective;
  const Weight gain = state_.upper(objective) + 1 - value_of(best, objective);
  const bool easy = count > 1 && statistics_.conflicts - conflicts_at_solution_ < kEasyConflicts && !tabu_;
  stride_ = easy ? 2 * gain : 0;
  conflicts_at_solution_ = statistics_.conflicts;
  work_at_solution_ = inference_.work();
  if (tabu_) tabu_->adopt(best);
  return state_.set(at_most(objective, Weight{value_of(best, objective)} - 1), Source::Decision, 0) &&
         inference_.propagate() && (std::exchange(bound_raised_, true) || raise_bound());
}

// Bisects for the least objective that propagation alone does not refute.
bool Worker::raise_bound() {
  const Node objective = *problem_.objective;
  for (Weight possible = state_.upper(objective); state_.lower(objective) < possible;) {
    const Weight middle = floor_half(state_.lower(objective) + possible);
    inference_.open_level();
    const bool refuted =
        !state_.set(at_most(objective, middle), Source::Decision, 0) || !inference_.propagate();
    backtrack(0);
    if (!refuted) {
      possible = middle;
    } else if (!state_.set(at_least(objective, middle + 1), Source::Decision, 0) || !inference_.propagate()) {
      return false;
    }
  }
  return true;
}

std::optional<Literal> Worker::aim_lower() {
  if (stride_ == 0 || state_.level() > 0 || !problem_.objective) return std::nullopt;
  const Node objective = *problem_.objective;
  stride_ = std::min(stride_, (state_.upper(objective) - state_.lower(objective)) / 2);
  if (stride_ == 0) return std::nullopt;
  return at_most(objective, state_.upper(objective) - stride_);
}

bool Worker::block_solution(const Assignment& values) {
  Literals differs;
  for (const Node node : problem_.projection) {
    const Weight value = value_of(values, node);
    differs.insert(differs.end(), {at_most(node, value - 1), at_least(node, value + 1)});
  }
  return inference_.clauses.add_at_root(state_, differs, Clauses::kPermanent);
}

void Worker::offer_solution() {
  Assignment values(problem_.node_count() / 2);
  for (std::uint32_t variable = 0; variable < values.size(); ++variable) {
    values[variable] = static_cast<int>(state_.upper(plus(variable)));
  }
  problem_.restore_merged(values);
  exchange_.offer(values);
}

bool Worker::found_solution() {
  offer_solution();
  return exchange_.finished() || restart();
}

bool Worker::try_bounds(const Literals& bounds) {
  const std::uint32_t level = state_.level();
  inference_.open_level();
  bool consistent = std::all_of(bounds.begin(), bounds.end(),
                                [&](Literal each) { return state_.set(each, Source::Decision, 0); });
  while (consistent && inference_.propagate()) {
    if (const std::optional<Literal> decision = brancher_.most_active()) {
      decide(*decision);
    } else if (const std::optional<Node> integer = brancher_.next_integer()) {
      consistent = fix_integer(*integer);
    } else {
      return true;
    }
  }
  backtrack(level);
  return false;
}

// Once the Booleans are set, differences alone are solved by the lower bounds. That saves a decision each.
bool Worker::try_lower_bounds() {
  if (!may_jump_ || !problem_.sums.empty() || !problem_.cumulatives.empty()) return false;
  Literals bounds;
  for (const Node node : brancher_.integers()) {
    if (!inference_.edges.mixed(node)) bounds.push_back(at_most(node, state_.lower(node)));
  }
  may_jump_ = try_bounds(bounds);
  return may_jump_;
}

// Tabu search gets a share of the work, and more for as long as it improves the schedule.
bool Worker::run_tabu_search() {
  if (!tabu_) return true;
  const bool improving = inference_.work() < kTabuPatience * work_at_solution_;
  tabu_credit_ += (inference_.work() - work_credited_) / (improving ? 1 : kIdleTabuShare);
  while (tabu_credit_ > 0 && !exchange_.finished()) {
    const Node objective = *problem_.objective;
    const std::int64_t before = tabu_->work();
    const std::optional<Literals> schedule =
        tabu_->improve(state_.lower(objective), state_.upper(objective),
                       solutions_seen_ == 0 ? 0 : std::min(tabu_credit_, tabu_->opening_work()));
    tabu_credit_ -= tabu_->work() - before + 1;
    report();
    if (!schedule) continue;
    if (!try_bounds(*schedule)) {
      tabu_.reset();  // the model has constraints that it does not see
      break;
    }
    offer_solution();
    backtrack(0);
    if (!adopt_best()) return false;
    tabu_credit_ = std::max(tabu_credit_, tabu_->opening_work());
  }
  work_credited_ = inference_.work();
  return true;
}

}  // namespace utvpi::detail::learning
