#include "flatzinc/learning/learning_search.hpp"

#include "flatzinc/confirming_listener.hpp"
#include "flatzinc/learning/translation.hpp"
#include "learning/audit.hpp"
#include "learning/search.hpp"

namespace utvpi::detail::flatzinc {
namespace {

// Each solution costs a clause for ever, so a long enumeration is left to Gecode's tree search.
constexpr std::int64_t kMostBlockedSolutions = 5000;

bool directs_search(const Annotations& annotations) {
  return !annotations.searches.empty() || !annotations.warm_start.empty() || annotations.neighbourhood ||
         annotations.int_default || annotations.bool_default ||
         (annotations.restarts && annotations.restarts->kind != RestartKind::None);
}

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

void try_learning_search(const Model& model, const Annotations& annotations, const Options& options,
                         Reporter& reporter) {
  const bool forced = options.search == SearchKind::Learning;
  if (!forced && (options.search == SearchKind::Gecode || options.no_routing ||
                  (!options.free_search && directs_search(annotations))))
    return;

  learning::SearchOptions settings;
  settings.threads = options.threads;
  settings.seed = options.seed;
  settings.enumerate = model.goal == Goal::Satisfy && options.wants_many();
  settings.node_limit = options.node_limit;
  settings.failure_limit = options.failure_limit;
  Translation translation = translate(model, settings.enumerate);
  if (translation.obstacle) {
    const std::string why = "the learning search cannot explain " + *translation.obstacle;
    return forced ? reporter.fail(why) : reporter.progress(why);
  }
  if (!forced && !options.free_search && !translation.has_choices()) return;

  reporter.start_search("learning");
  learning::Problem& problem = translation.problem;
  prepare(problem);
  for (const auto& [variable, value] : annotations.warm_start) {
    const auto [node, offset] = translation.views[variable];
    const Weight wanted = floor_div(value.number - offset, problem.original(node, 1));
    settings.first_try.insert(settings.first_try.end(),
                              {learning::at_most(node, wanted), learning::at_least(node, wanted)});
  }
  ConfirmingListener listener(model, options, reporter);
  listener.statistic("utvpiEdges", std::ssize(problem.edges));
  listener.statistic("machines", std::ssize(problem.machines));
  std::int64_t solutions = 0;
  bool hand_over = false;
  const learning::Observer observer{[&](const learning::Assignment& values) {
                                      if (!listener.solution(translation.model_values(values))) return false;
                                      hand_over = settings.enumerate && !forced &&
                                                  ++solutions == kMostBlockedSolutions;
                                      return !hand_over;
                                    },
                                    [&](const learning::Statistics& statistics, std::optional<Weight> bound) {
                                      report_progress(model, translation, statistics, bound, listener);
                                    }};

  try {
    const learning::Audit audit(problem,
                                options.audit ? solve_once(problem, settings, observer) : std::nullopt);
    settings.audit = options.audit ? &audit : nullptr;
    const learning::Outcome outcome = learning::search(problem, settings, observer);
    if (outcome != learning::Outcome::GaveUp && !hand_over) {
      listener.finish(outcome == learning::Outcome::Exhausted ? Outcome::Exhausted : Outcome::Stopped);
    }
  } catch (const learning::AuditFailure& failure) {
    reporter.fail(std::string("audit failed: ") + failure.what());
  }
  reporter.progress(hand_over ? "Gecode takes over the enumeration"
                              : "bounds creep round a cycle of sums, so Gecode takes over");
}

}  // namespace utvpi::detail::flatzinc
