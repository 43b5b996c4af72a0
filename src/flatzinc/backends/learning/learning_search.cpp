#include "flatzinc/backends/learning/learning_search.hpp"

#include <algorithm>
#include <stdexcept>

#include "flatzinc/backends/cutoffs.hpp"
#include "flatzinc/backends/learning/guidance.hpp"
#include "flatzinc/backends/learning/partner.hpp"
#include "solver/constraints/disjunctive.hpp"
#include "solver/presolve/presolve.hpp"
#include "solver/structure/schedule_view.hpp"
#include "solver/structure/scheduling_instance.hpp"

namespace utvpi::detail::flatzinc {

namespace {

/// Distinct integers and their sums, with no logic for clauses to capture.
bool is_puzzle(const Model& model) {
  const auto& rows = model.predicates;
  const auto is_integer = [](const Variable& variable) { return variable.type == Variable::Type::Int; };
  return std::any_of(rows.begin(), rows.end(), [](const Predicate* row) { return row->suits_gecode; }) &&
         std::all_of(rows.begin(), rows.end(),
                     [](const Predicate* row) {
                       return row->suits_gecode || row->linear.append_sum != nullptr || row->is_magnitude;
                     }) &&
         std::all_of(model.variables.begin(), model.variables.end(), is_integer);
}

/// Starts the other processes, which translate the model while this one does. Null if it searches alone.
solver::Peers* start_peers(const Options& options, bool is_shared, Listener& listener) {
  if (options.peers == nullptr || options.peers->size == 1) return nullptr;
  if (!is_shared) listener.warn("an enumeration or an audit runs in one process only");
  if (is_shared) options.peers->summon();
  return is_shared ? options.peers : nullptr;
}

}  // namespace

void follow_annotations(const Model& model, const Annotations& annotations, const Translation& translation,
                        std::int64_t runs_per_doubling, solver::SearchOptions& settings) {
  if (const std::optional<Restarts> restarts = annotations.restarts;
      restarts && restarts->kind != RestartKind::None) {
    settings.cutoff = [restarts, runs_per_doubling](std::int64_t run) {
      return restart_cutoff(*restarts, run, run / runs_per_doubling);
    };
  }
  if (annotations.neighbourhood) settings.share_kept = annotations.neighbourhood->percent_kept / 100.0;
  for (const auto& [variable, value] : annotations.warm_start) {
    if (value.kind == Value::Kind::Set) {
      translation.append_members(variable, model.sets[value.number], settings.warm_start);
    } else {
      translation.append_value(variable, model.integer(value), settings.warm_start);
    }
  }
}

LearningSearch::LearningSearch(const Model& model, const Annotations& annotations, const Options& options,
                               Listener& listener)
    : model_(model),
      annotations_(annotations),
      options_(options),
      listener_(listener),
      enumerates_(options.enumerates(model.goal)),
      peers_(start_peers(options, !enumerates_ && !options.audit, listener)),
      translation_(translate(model, annotations, enumerates_, options.learning)) {}

solver::SearchOptions LearningSearch::settings() const {
  solver::SearchOptions settings;
  settings.threads = options_.threads;
  settings.seed = options_.seed;
  settings.enumerate = enumerates_;
  settings.shows_first = options_.prints_each_improvement();
  settings.audit = options_.audit;
  settings.parameters = options_.learning;
  settings.model = &translation_.stated;
  settings.make_simplex = solver::Simplex::make;
  settings.node_limit = options_.node_limit;
  settings.failure_limit = options_.failure_limit;
  follow_annotations(model_, annotations_, translation_, options_.gecode.runs_per_doubling, settings);
  return settings;
}

// The resumed solution is a hint, so that the search finds it again and local search can start from it.
void LearningSearch::resume(const Progress& resumed, solver::SearchOptions& settings) const {
  if (model_.goal == Goal::Satisfy) return;
  const auto cost_at_most = [&](Wide cost) { return translation_.at_most(translation_.cost, cost); };
  if (resumed.least_cost)
    settings.known_clauses.push_back({{!cost_at_most(Wide{*resumed.least_cost} - 1)}, 1});
  if (!resumed.solution) return;
  settings.warm_start = translation_.literals_of(model_, *resumed.solution);
  settings.known_clauses.push_back(
      {{cost_at_most(std::get<Integer>(cost_of(model_, *resumed.solution)))}, 1});
}

bool LearningSearch::pass_on(const solver::Assignment& values, std::string_view finder) const {
  Solution solution = translation_.solution(values);
  solution.finder = finder;
  return listener_.solution(std::move(solution));
}

void LearningSearch::report_progress(const solver::Statistics& statistics, std::optional<Weight> bound) {
  counts_.set({{"nodes", statistics.decisions},
               {"failures", statistics.conflicts},
               {"restarts", statistics.restarts},
               {"propagations", statistics.propagations},
               {"peakDepth", statistics.peak_depth},
               {"nogoods", statistics.clauses},
               {"tabuMoves", statistics.tabu_moves},
               {"annealingMoves", statistics.annealing_moves},
               {"localSteps", statistics.local_steps},
               {"neighbourhoods", statistics.neighbourhoods},
               {"cores", statistics.cores},
               {"relaxations", statistics.relaxations},
               {"work", statistics.work}});
  work_ = statistics.work;
  if (!bound) return;
  const Wide cost = translation_.problem.original(translation_.cost.node, *bound) + translation_.cost.offset;
  listener_.objective_bound(solver::as_bound(model_.goal == Goal::Maximize ? -cost : cost));
}

std::optional<Outcome> LearningSearch::run(GecodeSearch* partner, const Progress& resumed) {
  listener_.start_search("learning");
  solver::Problem& problem = translation_.problem;
  // All processes must presolve alike, though only the first may have a solution.
  const bool past_first_solution = problem.objective && (peers_ != nullptr || listener_.has_solution());
  problem.follows_annotations = !problem.annotations.empty() && !options_.free_search && !past_first_solution;
  presolve(problem, options_.learning);
  if (problem.instance) listener_.progress("found a schedule in the model: " + problem.instance->describe());
  if (problem.schedule) {
    for (const std::string& omission : problem.schedule->omissions)
      listener_.progress("left out of the schedule: " + omission);
  }
  listener_.statistic("utvpiEdges", std::ssize(problem.edges));
  listener_.statistic("machines", std::ssize(problem.all<solver::Disjunctive>()));
  listener_.add_statistics([this](NamedCounts& counts) { counts_.append_to(counts); });

  if (peers_ != nullptr)
    peers_->join(problem,
                 [this](const solver::Assignment& values) { pass_on(values, solver::kFoundElsewhere); });
  solver::SearchOptions options = settings();
  resume(resumed, options);
  std::optional<Partner> guest;
  if (partner != nullptr) {
    options.external = &guest.emplace(*partner, translation_, model_);
    guest->has_own_threads = partner->threads() > 1 && !enumerates_;
    guest->favoured = options_.learning.gecode_on_puzzles && !options_.free_search && is_puzzle(model_);
    if (guest->has_own_threads) options.threads -= partner->threads();
  }
  const bool distinct = !problem.follows_annotations || searches_only_output(model_, annotations_);
  std::int64_t solutions = 0;
  const auto count_and_pass_on = [&](const solver::Assignment& values, std::string_view finder) {
    // Two searches can find the same solution, so all must be remembered. Past this many, Gecode stops.
    if (enumerates_ && ++solutions == options_.most_shared_solutions) {
      if (guest) guest->dismiss();
      if (guest && distinct) partner->mute();
      if (distinct) listener_.expect_distinct_solutions();
    }
    return pass_on(values, finder);
  };
  const auto report = [this](const solver::Statistics& statistics, auto bound) {
    report_progress(statistics, bound);
  };
  const solver::Outcome outcome =
      solver::search(problem, options, {.solution = count_and_pass_on, .progress = report, .peers = peers_});
  if (peers_ != nullptr && outcome != solver::Outcome::Exhausted) peers_->gather();
  if (outcome == solver::Outcome::GaveUp) {
    if (!enumerates_ || !distinct || solutions < options_.most_shared_solutions) return std::nullopt;
    throw std::runtime_error(
        "bounds creep round a cycle of sums, too late in the enumeration for Gecode to take over; try "
        "--search gecode");
  }
  if (guest && guest->ended_the_search()) listener_.start_search("gecode");
  return outcome == solver::Outcome::Exhausted ? Outcome::Exhausted : Outcome::Stopped;
}

}  // namespace utvpi::detail::flatzinc
