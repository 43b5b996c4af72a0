#include "flatzinc/backends/gecode/search/meta_search.hpp"

#include <algorithm>
#include <cmath>

#include "flatzinc/backends/cutoffs.hpp"
#include "flatzinc/backends/gecode/search/warm_start.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr Restarts kFreeRestarts{RestartKind::Geometric, 1.1, 100};
// Long enough that an easy model keeps the tree that fzn-gecode would search.
constexpr Restarts kUnguidedRestarts{RestartKind::Geometric, 1.5, 5000};
// Without nogoods a restart loses its work, so these restart less often.
constexpr Restarts kParallelFreeRestarts{RestartKind::Geometric, 1.5, 100};
constexpr Restarts kParallelUnguidedRestarts{RestartKind::Geometric, 8, 5000};
constexpr Restarts kNeighbourhoodRestarts{RestartKind::Constant, 1, 250};

/// Whether a run may branch by failure counts and ignore the stages of the order.
bool may_branch_freely(const Annotations& annotations, const Options& options) {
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
  } else if (may_branch_freely(annotations, options)) {
    restarts = options.threads == 1 ? kUnguidedRestarts : kParallelUnguidedRestarts;
  }
  restarts.base = options.restart_base.value_or(restarts.base);
  restarts.scale = options.restart_scale.value_or(restarts.scale);
  return restarts;
}

/// Nogoods from restarts (Lecoutre, Sais, Tabary and Vidal, "Nogood Recording from Restarts", 2007) need a
/// single thread. Gecode's parallel engines count a subtree as refuted while another thread still holds part
/// of it, so their nogoods lose solutions.
bool records_nogoods(const Annotations& annotations, const Options& options) {
  // Under on_restart, a run's nogoods hold only for that run's values.
  return options.threads == 1 && !annotations.on_restart &&
         options.nogoods.value_or(may_branch_freely(annotations, options));
}

/// Gecode's recomputation distance: a dive keeps one clone for so many decisions. It is chosen to hold the
/// clones' total size to a constant or, on the largest models, to a few times the root's.
unsigned commit_distance(SearchSpace& root, const BranchingOrder& order) {
  constexpr double kObjectsKept = 2e6;
  constexpr double kFewestClones = 4;
  constexpr double kClonesOfGraph = 24;
  const std::span<const Slot> open = root.open_slots();
  const auto decisions =
      static_cast<double>(std::count_if(open.begin(), open.end(), [&order](const Slot& slot) {
        return slot.position < order.defined_begin && !slot.assigned();
      }));
  const unsigned propagators = Gecode::PropagatorGroup::all.size(root);
  const double objects = static_cast<double>(open.size()) + propagators;
  double clones = std::max(kFewestClones, kObjectsKept / objects);
  // If the graph is the only propagator, it replays many decisions in one run, which is cheaper than cloning.
  if (root.graph && propagators == 1) clones = std::min(clones, kClonesOfGraph);
  const double distance = decisions / clones;
  return std::max(Gecode::Search::Config::c_d, static_cast<unsigned>(distance));
}

Gecode::Search::Options engine_options(SearchSpace& root, const BranchingOrder& order, const Options& options,
                                       int threads, bool nogoods) {
  Gecode::Search::Options engine;
  engine.threads = threads;
  engine.c_d = options.commit_distance ? *options.commit_distance : commit_distance(root, order);
  engine.a_d = options.adaptive_distance;
  engine.nogoods_limit = nogoods ? options.nogoods_limit : 0;
  return engine;
}

}  // namespace

MetaSearch::MetaSearch(SearchSpace& root, Heuristics& heuristics, const Model& model,
                       const Annotations& annotations, const Options& options, Listener& listener,
                       WorkCounter* counter)
    : root_(root),
      heuristics_(heuristics),
      order_(heuristics.order()),
      model_(model),
      annotations_(annotations),
      options_(options),
      listener_(listener),
      counter_(counter),
      optimising_(model.goal != Goal::Satisfy),
      restarts_(choose_restarts(annotations, options)),
      records_nogoods_(restarts_.kind != RestartKind::None && records_nogoods(annotations, options)),
      main_(engine_options(root, order_, options, options.threads, records_nogoods_), optimising_, counter),
      prober_(engine_options(root, order_, options, 1, false), false, counter),
      random_(options.seed),
      bisection_trigger_(order_.free ? options.gecode.when_free : options.gecode.when_annotated),
      improvements_to_watch_(bisection_trigger_.improvements) {}

Outcome MetaSearch::run() {
  listener_.add_statistics([this](NamedCounts& counters) {
    const SearchCounts total = counts();
    counters.insert(counters.end(), {{"nodes", total.nodes},
                                     {"failures", total.failures},
                                     {"propagations", total.propagations},
                                     {"peakDepth", total.depth}});
  });
  if (annotations_.on_restart)
    return follow_restart_values(restart_values_.emplace(model_, order_, options_.seed));

  // A thread may find a solution just as a restart begins, and the next run may find it again.
  const bool restarting = restarts_.kind != RestartKind::None;
  if (order_.leaves_are_distinct && annotations_.warm_start.empty() &&
      !(restarting && options_.threads > 1)) {
    listener_.expect_distinct_solutions();
  }

  if (options_.threads > 1 && options_.nogoods.value_or(false))
    listener_.warn("--nogoods is ignored with several threads");

  try_warm_start(root_);
  while (update_root()) {
    ++runs_;
    // An enumeration stays in the tree that gave its first solution.
    const bool may_restart = restarting && (optimising_ || solutions_ == 0);
    const std::int64_t cutoff = may_restart ? restart_cutoff(restarts_, runs_, next_doublings()) : kNoCutoff;
    if (explore(cutoff)) break;
    if (records_nogoods_) nogoods_ += main_.post_nogoods(root_);
    listener_.statistic("restarts", runs_);
    listener_.statistic("nogoods", nogoods_);
    search_neighbourhoods();
  }
  return stopped_ ? Outcome::Stopped : Outcome::Exhausted;
}

std::int64_t MetaSearch::next_doublings() {
  if (stagnant_runs_ == options_.gecode.runs_per_doubling) listener_.progress("many restarts found nothing");
  return stagnant_runs_++ / options_.gecode.runs_per_doubling;
}

bool MetaSearch::explore(std::int64_t cutoff) {
  SpacePointer space = clone(root_);
  // Free search alternates with the branching order, which often leads to a first solution sooner.
  space->free = may_branch_freely(annotations_, options_) && runs_ % 2 == 0;
  main_.start(std::move(space), cutoff, check_limits());
  while (SpacePointer solution = main_.next()) {
    accept(std::move(solution));
    if (stopped_) return true;
    if (!optimising_) {
      main_.set_cutoff(kNoCutoff);
      continue;
    }
    if (streak_ >= improvements_to_watch_) {
      if (improves_slowly()) {
        bisect_objective();
        if (!update_root()) return true;
        main_.improve_on(*incumbent_);
      }
      streak_ = 0;
    }
    if (annotations_.neighbourhood && cutoff != kNoCutoff) return false;
  }
  if (!main_.paused()) return true;
  check_limits();
  return stopped_;
}

bool MetaSearch::probe(SpacePointer space, std::int64_t cutoff) {
  if (space->status() == Gecode::SS_FAILED) return true;
  prober_.start(std::move(space), cutoff, check_limits());
  SpacePointer solution = prober_.next();
  if (!solution) return !prober_.paused();
  accept(std::move(solution));
  return false;
}

void MetaSearch::try_warm_start(SearchSpace& from) {
  if (annotations_.warm_start.empty()) return;
  for (const Hint& hint : annotations_.warm_start) {
    const int position = order_.position_of[hint.variable];
    const bool integral = hint.value.kind == Value::Kind::Int || hint.value.kind == Value::Kind::Bool;
    if (position >= 0 && integral && !hint.value.wide) heuristics_.prefer(position, hint.value.number);
  }
  const bool refuted =
      probe(follow_hints(from, model_, order_, annotations_.warm_start), options_.gecode.warm_start_cutoff);
  listener_.progress(solutions_ > 0 ? "the warm start succeeded"
                     : refuted      ? "the warm start leads nowhere"
                                    : "the warm start is given up");
}

/// LNS (Shaw, "Using Constraint Programming and Local Search Methods to Solve Vehicle Routing Problems",
/// 1998), as `relax_and_reconstruct` asks: a random share of the variables keep their values in the
/// incumbent. It returns once it stagnates, so complete runs go on and optimality is still proved.
void MetaSearch::search_neighbourhoods() {
  if (!annotations_.neighbourhood || !optimising_ || !incumbent_) return;
  std::bernoulli_distribution kept(annotations_.neighbourhood->percent_kept / 100.0);
  for (int stagnant = 1; stagnant <= options_.gecode.neighbourhoods_per_run && update_root(); ++stagnant) {
    SpacePointer space = clone(root_);
    for (const int variable : annotations_.neighbourhood->variables) {
      const int position = order_.position_of[variable];
      if (position >= 0 && kept(random_))
        space->impose({position, Decision::Relation::Equal, 1.0 * incumbent_values_[variable]});
    }
    const std::int64_t before = solutions_;
    probe(std::move(space), restart_cutoff(restarts_, stagnant, 0));
    if (solutions_ == before) continue;
    listener_.progress("a neighbourhood improved the objective");
    stagnant = 0;
  }
}

bool MetaSearch::improves_slowly() const {
  const double pace = (streak_start_ - incumbent_->least_cost()) / static_cast<double>(streak_);
  const double improvements_left = (incumbent_->least_cost() - root_.least_cost()) / pace;
  return improvements_left > bisection_trigger_.improvements_left;
}

// Dichotomic search: short probes ask for a cost halfway between the lower bound and the incumbent.
void MetaSearch::bisect_objective() {
  const std::int64_t before = solutions_;
  const bool integral = !is_float(model_, model_.objective);
  double unreached = -std::numeric_limits<double>::infinity();  // a cost that a short search could not reach
  for (int step = 0; step < options_.gecode.most_bisections && update_root(); ++step) {
    const double low = std::max(unreached, root_.least_cost());
    double target = low / 2 + incumbent_->next_cost() / 2;
    if (integral) target = std::floor(target);
    if (target <= unreached || target > incumbent_->next_cost()) break;
    SpacePointer space = clone(root_);
    space->free = options_.free_search;
    space->require_cost_at_most(target);
    const std::int64_t known = solutions_;
    if (probe(std::move(space), options_.gecode.bisection_cutoff)) root_.require_cost_above(target);
    if (solutions_ == known) unreached = target;
  }
  if (solutions_ == before) improvements_to_watch_ *= 2;
  listener_.progress(solutions_ == before ? "bisection gained nothing" : "bisection improved the objective");
}

// Each run searches only the subproblem that on_restart's values leave. So the search is complete only if the
// model calls `complete`, or if `refutes_rest` succeeds.
Outcome MetaSearch::follow_restart_values(RestartValues& values) {
  constexpr std::int64_t kFirstProof = 64;  // the stagnation, in failures, before the first attempt
  constexpr std::int64_t kStagnationPerProof = 8;
  // Runs start without the objective bound, which could rule out a value that a counter such as `n =
  // last_val(n) + 1` has to pass through.
  const SpacePointer unbounded_root = clone(root_);
  std::int64_t stagnation = 0;
  std::int64_t next_proof = kFirstProof;
  std::int64_t cutoffs_reached = 0;
  RunStatus status = RunStatus::Start;
  while (update_root()) {
    const std::int64_t doublings = stagnant_runs_ / options_.gecode.runs_per_doubling;
    const std::int64_t cutoff = restarts_.kind == RestartKind::None
                                    ? kNoCutoff
                                    : restart_cutoff(restarts_, cutoffs_reached + 1, doublings);
    const std::int64_t failures_before = counts().failures;
    status = run_with(values, clone(*unbounded_root), status, cutoff);
    check_limits();
    if (stopped_ || (status == RunStatus::Unsatisfiable && !values.restricts_runs())) break;
    if (values.is_complete()) {
      // A call of `complete` before any solution does not prove that there is none.
      stopped_ = !listener_.has_solution() && !refutes_rest(kFirstProof + counts().failures);
      break;
    }
    if (status == RunStatus::Unknown) {
      ++cutoffs_reached;
      ++stagnant_runs_;
    }
    stagnation += counts().failures - failures_before;
    if (status == RunStatus::Satisfied) {
      stagnation = 0;
      next_proof = kFirstProof;
    } else if (stagnation >= next_proof) {
      if (refutes_rest(stagnation / kStagnationPerProof)) break;
      next_proof = 2 * stagnation;
    }
    listener_.statistic("restarts", ++runs_);
  }
  return stopped_ ? Outcome::Stopped : Outcome::Exhausted;
}

RunStatus MetaSearch::run_with(RestartValues& values, SpacePointer space, RunStatus last,
                               std::int64_t cutoff) {
  // Free search could set the Boolean of `complete` to true, though nothing forces it.
  space->free = may_branch_freely(annotations_, options_) && runs_ % 2 == 1 && !values.may_complete();
  if (!values.start_run(*space, last, incumbent_.get())) {
    ++failed_starts_;
    return RunStatus::Unsatisfiable;
  }
  const std::int64_t before = solutions_;
  if (last == RunStatus::Start) try_warm_start(*space);
  if (solutions_ > before) return RunStatus::Satisfied;
  main_.start(std::move(space), cutoff, check_limits());
  while (SpacePointer solution = main_.next()) {
    accept(std::move(solution));
    if (stopped_ || values.restricts_runs() || values.is_complete()) return RunStatus::Satisfied;
    // No value changes at a restart, so a new run would only repeat this one.
    main_.set_cutoff(kNoCutoff);
  }
  return main_.paused() ? RunStatus::Unknown : RunStatus::Unsatisfiable;
}

bool MetaSearch::refutes_rest(std::int64_t cutoff) {
  if (reachable_cost_ && (!incumbent_ || *reachable_cost_ <= incumbent_->next_cost())) return false;
  prober_.start(clone(root_), cutoff, check_limits());
  // The model's own search may never reach this solution, so it is not printed.
  const SpacePointer solution = prober_.next();
  if (solution) reachable_cost_ = optimising_ ? solution->least_cost() : 0;
  return !solution && !prober_.paused();
}

void MetaSearch::accept(SpacePointer space) {
  if (space->printed && space->printed->exchange(true)) return;
  if (optimising_ && incumbent_ && space->least_cost() > incumbent_->next_cost()) return;
  Solution solution = space->solution(order_);
  solution.finder = "Gecode's search";
  if (restart_values_) restart_values_->note_solution(solution);
  ++solutions_;
  stagnant_runs_ = 0;
  if (optimising_) {
    if (incumbent_) {
      if (streak_ == 0) streak_start_ = incumbent_->least_cost();
      ++streak_;
    }
    incumbent_ = std::move(space);
    if (annotations_.neighbourhood) incumbent_values_ = solution.integers;
    for (int position = 0; options_.free_search && position < std::ssize(order_.entries); ++position) {
      heuristics_.prefer(position, solution.integers[order_.entries[position].variable]);
    }
  }
  if (!listener_.solution(std::move(solution))) stopped_ = true;
}

bool MetaSearch::update_root() {
  if (stopped_) return false;
  if (incumbent_) root_.constrain(*incumbent_);
  if (heuristics_.max_cost < HUGE_VAL) root_.require_cost_at_most(heuristics_.max_cost);
  if (root_.status() == Gecode::SS_FAILED) return false;
  if (!optimising_ || !model_.objective.is_variable()) return true;
  const double cost = root_.least_cost();
  listener_.objective_bound(
      as_cost(model_, is_float(model_, model_.objective) ? Number(cost) : static_cast<Integer>(cost)));
  return true;
}

SearchCounts MetaSearch::counts() const {
  SearchCounts total{.failures = failed_starts_};
  total += main_.counts();
  return total += prober_.counts();
}

SearchCounts MetaSearch::check_limits() {
  const SearchCounts spent = counts();
  const SearchCounts left{options_.node_limit == 0 ? kNoCutoff : options_.node_limit - spent.nodes,
                          options_.failure_limit == 0 ? kNoCutoff : options_.failure_limit - spent.failures};
  if (left.nodes < 0 || left.failures < 0 || (counter_ != nullptr && counter_->coroutine.cancelled()))
    stopped_ = true;
  return left;
}

}  // namespace utvpi::detail::flatzinc
