#include "flatzinc/learning/learning_search.hpp"

#include <stdexcept>

#include "learning/audit.hpp"
#include "learning/search.hpp"

namespace utvpi::detail::flatzinc {
namespace {

void report_progress(const Model& model, const Translation& translation,
                     const learning::Statistics& statistics, std::optional<Weight> bound,
                     Listener& listener) {
  listener.statistic("nodes", statistics.decisions);
  listener.statistic("failures", statistics.conflicts);
  listener.statistic("restarts", statistics.restarts);
  listener.statistic("propagations", statistics.propagations);
  listener.statistic("peakDepth", statistics.peak_depth);
  listener.statistic("nogoods", statistics.clauses);
  listener.statistic("tabuMoves", statistics.tabu_moves);
  if (bound)
    listener.objective_bound(
        (translation.problem.original(translation.cost.node, *bound) + translation.cost.offset) *
        (model.goal == Goal::Maximize ? -1 : 1));
}

// For the audit: the last solution of a run with another seed.
std::optional<learning::Assignment> solve_once(const learning::Problem& problem,
                                               learning::SearchOptions options,
                                               const learning::Observer& observer) {
  std::optional<learning::Assignment> last;
  ++options.seed;
  options.enumerate = false;
  learning::search(problem, options,
                   {[&](const learning::Assignment& values) {
                      last = values;
                      return !problem.objective || observer.solution(values);
                    },
                    observer.progress});
  return last;
}

}  // namespace

LearningSearch::LearningSearch(const Model& model, const Options& options)
    : model_(model),
      options_(options),
      enumerates_(model.goal == Goal::Satisfy && options.wants_many()),
      translation_(translate(model, enumerates_)) {}

std::optional<Outcome> LearningSearch::run(const Annotations& annotations,
                                           std::optional<std::int64_t> most_solutions, Listener& listener) {
  learning::SearchOptions settings;
  settings.threads = options_.threads;
  settings.seed = options_.seed;
  settings.enumerate = enumerates_;
  settings.node_limit = options_.node_limit;
  settings.failure_limit = options_.failure_limit;

  listener.start_search("learning");
  learning::Problem& problem = translation_.problem;
  prepare(problem);
  for (const auto& [variable, value] : annotations.warm_start) {
    const auto [node, offset] = translation_.views[variable];
    const Weight wanted = floor_div(model_.integer(value) - offset, problem.original(node, 1));
    settings.first_try.insert(settings.first_try.end(),
                              {learning::at_most(node, wanted), learning::at_least(node, wanted)});
  }
  listener.statistic("utvpiEdges", std::ssize(problem.edges));
  listener.statistic("machines", std::ssize(problem.machines));
  const auto solution_of = [this](const learning::Assignment& values) {
    const auto integers = translation_.model_values(values);
    return Solution{{integers.begin(), integers.end()}};
  };
  std::int64_t solutions = 0;
  bool hand_over = false;
  const learning::Observer observer{[&](const learning::Assignment& values) {
                                      if (!listener.solution(solution_of(values))) return false;
                                      hand_over = enumerates_ && ++solutions == most_solutions;
                                      return !hand_over;
                                    },
                                    [&](const learning::Statistics& statistics, std::optional<Weight> bound) {
                                      report_progress(model_, translation_, statistics, bound, listener);
                                    }};

  try {
    const learning::Audit audit(problem,
                                options_.audit ? solve_once(problem, settings, observer) : std::nullopt);
    settings.audit = options_.audit ? &audit : nullptr;
    const learning::Outcome outcome = learning::search(problem, settings, observer);
    if (outcome != learning::Outcome::GaveUp && !hand_over) {
      return outcome == learning::Outcome::Exhausted ? Outcome::Exhausted : Outcome::Stopped;
    }
  } catch (const learning::AuditFailure& failure) {
    throw std::logic_error(std::string("audit failed: ") + failure.what());
  }
  listener.progress(hand_over ? "Gecode takes over the enumeration"
                              : "bounds creep round a cycle of sums, so Gecode takes over");
  return std::nullopt;
}

}  // namespace utvpi::detail::flatzinc
