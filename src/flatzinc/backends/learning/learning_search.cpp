#include "flatzinc/backends/learning/learning_search.hpp"

#include "solver/constraints/machine.hpp"
#include "solver/presolve/presolve.hpp"
#include "solver/search/search.hpp"

namespace utvpi::detail::flatzinc {
namespace {

void report_progress(const Model& model, const Translation& translation, const solver::Statistics& statistics,
                     std::optional<Weight> bound, Listener& listener) {
  listener.statistic("nodes", statistics.decisions);
  listener.statistic("failures", statistics.conflicts);
  listener.statistic("restarts", statistics.restarts);
  listener.statistic("propagations", statistics.propagations);
  listener.statistic("peakDepth", statistics.peak_depth);
  listener.statistic("nogoods", statistics.clauses);
  listener.statistic("tabuMoves", statistics.tabu_moves);
  if (!bound) return;
  const Wide cost = translation.problem.original(translation.cost.node, *bound) + translation.cost.offset;
  listener.objective_bound(solver::as_bound(model.goal == Goal::Maximize ? -cost : cost));
}

}  // namespace

LearningSearch::LearningSearch(const Model& model, const Options& options)
    : model_(model),
      options_(options),
      enumerates_(model.goal == Goal::Satisfy && options.wants_many()),
      translation_(translate(model, enumerates_)) {}

std::optional<Outcome> LearningSearch::run(const Annotations& annotations,
                                           std::optional<std::int64_t> most_solutions, Listener& listener) {
  solver::SearchOptions settings;
  settings.threads = options_.threads;
  settings.seed = options_.seed;
  settings.enumerate = enumerates_;
  settings.audit = options_.audit;
  if (options_.learning_thresholds != nullptr) settings.thresholds = *options_.learning_thresholds;
  settings.node_limit = options_.node_limit;
  settings.failure_limit = options_.failure_limit;

  listener.start_search("learning");
  solver::Problem& problem = translation_.problem;
  presolve(problem, settings.thresholds);
  for (const auto& [variable, value] : annotations.warm_start) {
    const auto [node, offset] = translation_.views[variable];
    const Weight wanted =
        solver::as_bound(floor_div<Wide>(model_.integer(value) - offset, problem.original(node, 1)));
    settings.first_try.insert(settings.first_try.end(),
                              {solver::at_most(node, wanted), solver::at_least(node, wanted)});
  }
  listener.statistic("utvpiEdges", std::ssize(problem.edges));
  listener.statistic("machines", std::ssize(problem.all<solver::Machine>()));
  std::int64_t solutions = 0;
  bool hand_over = false;
  const solver::Observer observer{[&](const solver::Assignment& values) {
                                    if (!listener.solution({translation_.model_values(values)})) return false;
                                    hand_over = enumerates_ && ++solutions == most_solutions;
                                    return !hand_over;
                                  },
                                  [&](const solver::Statistics& statistics, std::optional<Weight> bound) {
                                    report_progress(model_, translation_, statistics, bound, listener);
                                  }};

  const solver::Outcome outcome = solver::search(problem, settings, observer);
  if (outcome != solver::Outcome::GaveUp && !hand_over) {
    return outcome == solver::Outcome::Exhausted ? Outcome::Exhausted : Outcome::Stopped;
  }
  listener.progress(hand_over ? "Gecode takes over the enumeration"
                              : "bounds creep round a cycle of sums, so Gecode takes over");
  return std::nullopt;
}

}  // namespace utvpi::detail::flatzinc
