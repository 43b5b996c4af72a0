#include "flatzinc/backends/gecode/search/explorer.hpp"

#include <algorithm>
#include <cmath>

#include "flatzinc/backends/cutoffs.hpp"
#include "flatzinc/backends/gecode/search/warm_start.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr Restarts kFreeRestarts{RestartKind::Geometric, 1.1, 100};
// Long enough that an easy model keeps the tree that fzn-gecode would search.
constexpr Restarts kUnguidedRestarts{RestartKind::Geometric, 1.5, 5000};
// Without no-goods a restart loses its work, so these restart less often.
constexpr Restarts kParallelFreeRestarts{RestartKind::Geometric, 1.5, 100};
constexpr Restarts kParallelUnguidedRestarts{RestartKind::Geometric, 8, 5000};
constexpr Restarts kNeighbourhoodRestarts{RestartKind::Constant, 1, 250};

/// Whether runs may choose variables by their failures, whatever the plan's order.
bool may_improvise(const Annotations& annotations, const Options& options) {
  return options.free_search ||
         (annotations.searches.empty() && !annotations.int_default && !annotations.bool_default &&
          !annotations.set_default && !annotations.float_default);
}

/// As in fzn-gecode, an annotation wins over a flag.
Restarts choose_restarts(const Annotations& annotations, const Options& options) {
  if (annotations.restarts) return *annotations.restarts;
  Restarts restarts;
  if (options.restart) {
    restarts.kind = *options.restart;
  } else if (annotations.neighbourhood || annotations.on_restart) {
    restarts = kNeighbourhoodRestarts;
  } else if (options.free_search) {
    restarts = options.threads == 1 ? kFreeRestarts : kParallelFreeRestarts;
  } else if (may_improvise(annotations, options)) {
    restarts = options.threads == 1 ? kUnguidedRestarts : kParallelUnguidedRestarts;
  }
  restarts.base = options.restart_base.value_or(restarts.base);
  restarts.scale = options.restart_scale.value_or(restarts.scale);
  return restarts;
}

/// Gecode's parallel engines count a subtree as refuted while another thread still holds part of it. Their
/// no-goods lose solutions.
bool records_nogoods(const Annotations& annotations, const Options& options) {
  // Those of a run under on_restart hold only for its values.
  return options.threads == 1 && !annotations.on_restart &&
         options.nogoods.value_or(may_improvise(annotations, options));
}

/// A dive keeps a clone for every `distance` decisions. This holds their total size to a constant or, on the
/// largest models, to a few times the root's.
unsigned commit_distance(SearchSpace& root, const Plan& plan) {
  constexpr double kObjectsKept = 2e6;
  constexpr double kFewestClones = 4;
  constexpr double kClonesOfGraph = 24;
  const std::span<const Slot> open = root.open_slots();
  const auto decisions =
      static_cast<double>(std::count_if(open.begin(), open.end(), [&plan](const Slot& slot) {
        return slot.place < plan.defined_begin && !slot.assigned();
      }));
  const unsigned propagators = Gecode::PropagatorGroup::all.size(root);
  const double objects = static_cast<double>(open.size()) + propagators;
  double clones = std::max(kFewestClones, kObjectsKept / objects);
  // The graph alone takes many decisions again in one run, for less than the clones between them would cost.
  if (root.graph && propagators == 1) clones = std::min(clones, kClonesOfGraph);
  const double distance = decisions / clones;
  return std::max(Gecode::Search::Config::c_d, static_cast<unsigned>(distance));
}

Gecode::Search::Options engine_options(SearchSpace& root, const Plan& plan, const Options& options,
                                       int threads, bool nogoods) {
  Gecode::Search::Options engine;
  engine.threads = threads;
  engine.c_d = options.commit_distance ? *options.commit_distance : commit_distance(root, plan);
  engine.a_d = options.adaptive_distance;
  engine.nogoods_limit = nogoods ? options.nogoods_limit : 0;
  return engine;
}

}  // namespace

Explorer::Explorer(SearchSpace& root, Heuristics& heuristics, const Model& model,
                   const Annotations& annotations, const Options& options, Listener& listener, Meter* meter)
    : root_(root),
      heuristics_(heuristics),
      plan_(heuristics.plan()),
      model_(model),
      annotations_(annotations),
      options_(options),
      listener_(listener),
      meter_(meter),
      optimising_(model.goal != Goal::Satisfy),
      restarts_(choose_restarts(annotations, options)),
      records_nogoods_(restarts_.kind != RestartKind::None && records_nogoods(annotations, options)),
      main_(engine_options(root, plan_, options, options.threads, records_nogoods_), optimising_, meter),
      prober_(engine_options(root, plan_, options, 1, false), false, meter),
      random_(options.seed),
      impatience_(plan_.free ? options.gecode.when_free : options.gecode.when_annotated),
      patience_(impatience_.improvements) {}

Outcome Explorer::run() {
  listener_.add_statistics([this](NamedCounts& counters) {
    const Effort total = effort();
    counters.insert(counters.end(), {{"nodes", total.nodes},
                                     {"failures", total.failures},
                                     {"propagations", total.propagations},
                                     {"peakDepth", total.depth}});
  });
  if (annotations_.on_restart)
    return follow_restart_values(restart_values_.emplace(model_, plan_, options_.seed));

  // A thread may find a solution just as a restart begins, and the next run may find it again.
  const bool restarting = restarts_.kind != RestartKind::None;
  if (plan_.leaves_are_distinct && annotations_.warm_start.empty() && !(restarting && options_.threads > 1)) {
    listener_.expect_distinct_solutions();
  }

  if (options_.threads > 1 && options_.nogoods.value_or(false))
    listener_.warn("--nogoods is ignored with several threads");

  try_warm_start(root_);
  while (update_root()) {
    ++runs_;
    // An enumeration stays in the tree that gave its first solution.
    const bool may_restart = restarting && (optimising_ || solutions_ == 0);
    if (explore(may_restart ? restart_cutoff(restarts_, runs_, next_doublings()) : kNoCutoff)) break;
    if (records_nogoods_) nogoods_ += main_.post_nogoods(root_);
    listener_.statistic("restarts", runs_);
    listener_.statistic("nogoods", nogoods_);
    search_neighbourhoods();
  }
  return stopped_ ? Outcome::Stopped : Outcome::Exhausted;
}

std::int64_t Explorer::next_doublings() {
  if (fruitless_runs_ == options_.gecode.runs_per_doubling) listener_.progress("many restarts found nothing");
  return fruitless_runs_++ / options_.gecode.runs_per_doubling;
}

bool Explorer::explore(std::int64_t cutoff) {
  SpacePointer space = clone(root_);
  // A free search takes turns with the plan's order, which often knows the way to a first solution.
  space->free = may_improvise(annotations_, options_) && runs_ % 2 == 0;
  main_.start(std::move(space), cutoff, allowance());
  while (SpacePointer solution = main_.next()) {
    accept(std::move(solution));
    if (stopped_) return true;
    if (!optimising_) {
      main_.set_cutoff(kNoCutoff);
      continue;
    }
    if (streak_ >= patience_) {
      if (creeping()) {
        bisect_objective();
        if (!update_root()) return true;
        main_.improve_on(*best_);
      }
      streak_ = 0;
    }
    if (annotations_.neighbourhood && cutoff != kNoCutoff) return false;
  }
  if (!main_.paused()) return true;
  allowance();
  return stopped_;
}

bool Explorer::probe(SpacePointer space, std::int64_t cutoff) {
  if (space->status() == Gecode::SS_FAILED) return true;
  prober_.start(std::move(space), cutoff, allowance());
  SpacePointer solution = prober_.next();
  if (!solution) return !prober_.paused();
  accept(std::move(solution));
  return false;
}

void Explorer::try_warm_start(SearchSpace& from) {
  if (annotations_.warm_start.empty()) return;
  for (const Hint& hint : annotations_.warm_start) {
    const int place = plan_.place_of[hint.variable];
    const bool integral = hint.value.kind == Value::Kind::Int || hint.value.kind == Value::Kind::Bool;
    if (place >= 0 && integral && !hint.value.wide) heuristics_.prefer(place, hint.value.number);
  }
  const bool refuted =
      probe(follow_hints(from, model_, plan_, annotations_.warm_start), options_.gecode.warm_start_cutoff);
  listener_.progress(solutions_ > 0 ? "the warm start succeeded"
                     : refuted      ? "the warm start leads nowhere"
                                    : "the warm start is given up");
}

/// A run over the whole problem follows each fruitless stretch of neighbourhoods, so optimality is still
/// proved.
void Explorer::search_neighbourhoods() {
  if (!annotations_.neighbourhood || !optimising_ || !best_) return;
  std::bernoulli_distribution kept(annotations_.neighbourhood->percent_kept / 100.0);
  for (int fruitless = 1; fruitless <= options_.gecode.neighbourhoods_per_run && update_root(); ++fruitless) {
    SpacePointer space = clone(root_);
    for (const int variable : annotations_.neighbourhood->variables) {
      const int place = plan_.place_of[variable];
      if (place >= 0 && kept(random_))
        space->impose({place, Decision::Relation::Equal, 1.0 * best_values_[variable]});
    }
    const std::int64_t before = solutions_;
    probe(std::move(space), restart_cutoff(restarts_, fruitless, 0));
    if (solutions_ == before) continue;
    listener_.progress("a neighbourhood improved the objective");
    fruitless = 0;
  }
}

bool Explorer::creeping() const {
  const double pace = (streak_start_ - best_->least_cost()) / static_cast<double>(streak_);
  const double improvements_left = (best_->least_cost() - root_.least_cost()) / pace;
  return improvements_left > impatience_.improvements_left;
}

void Explorer::bisect_objective() {
  const std::int64_t before = solutions_;
  const bool integral = !is_float(model_, model_.objective);
  double hopeless = -std::numeric_limits<double>::infinity();  // a cost that a short search could not reach
  for (int step = 0; step < options_.gecode.most_bisections && update_root(); ++step) {
    const double low = std::max(hopeless, root_.least_cost());
    double target = low / 2 + best_->next_cost() / 2;
    if (integral) target = std::floor(target);
    if (target <= hopeless || target > best_->next_cost()) break;
    SpacePointer space = clone(root_);
    space->free = options_.free_search;
    space->require_cost_at_most(target);
    const std::int64_t known = solutions_;
    if (probe(std::move(space), options_.gecode.bisection_cutoff)) root_.require_cost_above(target);
    if (solutions_ == known) hopeless = target;
  }
  if (solutions_ == before) patience_ *= 2;
  listener_.progress(solutions_ == before ? "bisection gained nothing" : "bisection improved the objective");
}

// Each run sees only the part of the problem that the model's values leave. So the search is complete only if
// the model says so, or if the problem has no solution left whatever those values are.
Outcome Explorer::follow_restart_values(RestartValues& values) {
  constexpr std::int64_t kFirstProof = 64;  // the stagnation, in failures, before the first attempt
  constexpr std::int64_t kStagnationPerProof = 8;
  // The root's bound on the objective could rule out a value that a counter has to pass through.
  const SpacePointer unbounded_root = clone(root_);
  std::int64_t stagnation = 0;
  std::int64_t next_proof = kFirstProof;
  std::int64_t cutoffs_reached = 0;
  for (RunStatus status = RunStatus::Start; update_root(); listener_.statistic("restarts", ++runs_)) {
    const std::int64_t doublings = fruitless_runs_ / options_.gecode.runs_per_doubling;
    const std::int64_t cutoff = restarts_.kind == RestartKind::None
                                    ? kNoCutoff
                                    : restart_cutoff(restarts_, cutoffs_reached + 1, doublings);
    const std::int64_t failures_before = effort().failures;
    status = run_with(values, clone(*unbounded_root), status, cutoff);
    allowance();
    if (stopped_ || (status == RunStatus::Unsatisfiable && !values.restricts_runs())) break;
    if (values.is_complete()) {
      // That the model gives up does not show that it has no solution.
      stopped_ = !listener_.has_solution() && !refutes_rest(kFirstProof + effort().failures);
      break;
    }
    if (status == RunStatus::Unknown) {
      ++cutoffs_reached;
      ++fruitless_runs_;
    }
    stagnation += effort().failures - failures_before;
    if (status == RunStatus::Satisfied) {
      stagnation = 0;
      next_proof = kFirstProof;
    } else if (stagnation >= next_proof) {
      if (refutes_rest(stagnation / kStagnationPerProof)) break;
      next_proof = 2 * stagnation;
    }
  }
  return stopped_ ? Outcome::Stopped : Outcome::Exhausted;
}

RunStatus Explorer::run_with(RestartValues& values, SpacePointer space, RunStatus last, std::int64_t cutoff) {
  // A free choice could make a marker of `complete` true for no reason.
  space->free = may_improvise(annotations_, options_) && runs_ % 2 == 1 && !values.may_complete();
  if (!values.start_run(*space, last, best_.get())) {
    ++failed_starts_;
    return RunStatus::Unsatisfiable;
  }
  const std::int64_t before = solutions_;
  if (last == RunStatus::Start) try_warm_start(*space);
  if (solutions_ > before) return RunStatus::Satisfied;
  main_.start(std::move(space), cutoff, allowance());
  while (SpacePointer solution = main_.next()) {
    accept(std::move(solution));
    if (stopped_ || values.restricts_runs() || values.is_complete()) return RunStatus::Satisfied;
    // No value changes at a restart, so a new run would only repeat this one.
    main_.set_cutoff(kNoCutoff);
  }
  return main_.paused() ? RunStatus::Unknown : RunStatus::Unsatisfiable;
}

bool Explorer::refutes_rest(std::int64_t cutoff) {
  if (reachable_cost_ && (!best_ || *reachable_cost_ <= best_->next_cost())) return false;
  prober_.start(clone(root_), cutoff, allowance());
  // The model's own search may never reach this solution, so it is not printed.
  const SpacePointer solution = prober_.next();
  if (solution) reachable_cost_ = optimising_ ? solution->least_cost() : 0;
  return !solution && !prober_.paused();
}

void Explorer::accept(SpacePointer space) {
  if (space->printed && space->printed->exchange(true)) return;
  if (optimising_ && best_ && space->least_cost() > best_->next_cost()) return;
  Solution solution = space->solution(plan_);
  solution.finder = "Gecode's search";
  if (restart_values_) restart_values_->note_solution(solution);
  ++solutions_;
  fruitless_runs_ = 0;
  if (optimising_) {
    if (best_ && streak_++ == 0) streak_start_ = best_->least_cost();
    best_ = std::move(space);
    if (annotations_.neighbourhood) best_values_ = solution.integers;
    for (int place = 0; options_.free_search && place < std::ssize(plan_.places); ++place) {
      heuristics_.prefer(place, solution.integers[plan_.places[place].variable]);
    }
  }
  if (!listener_.solution(std::move(solution))) stopped_ = true;
}

bool Explorer::update_root() {
  if (stopped_) return false;
  if (best_) root_.constrain(*best_);
  if (heuristics_.ceiling < HUGE_VAL) root_.require_cost_at_most(heuristics_.ceiling);
  if (root_.status() == Gecode::SS_FAILED) return false;
  if (!optimising_ || !model_.objective.is_variable()) return true;
  const double cost = root_.least_cost();
  listener_.objective_bound(
      as_cost(model_, is_float(model_, model_.objective) ? Number(cost) : static_cast<Integer>(cost)));
  return true;
}

Effort Explorer::effort() const {
  Effort total{.failures = failed_starts_};
  total += main_.effort();
  return total += prober_.effort();
}

Effort Explorer::allowance() {
  const Effort spent = effort();
  const Effort left{options_.node_limit == 0 ? kNoCutoff : options_.node_limit - spent.nodes,
                    options_.failure_limit == 0 ? kNoCutoff : options_.failure_limit - spent.failures};
  if (left.nodes < 0 || left.failures < 0 || (meter_ != nullptr && meter_->turns.cancelled()))
    stopped_ = true;
  return left;
}

}  // namespace utvpi::detail::flatzinc
