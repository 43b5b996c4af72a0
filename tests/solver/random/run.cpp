#include "tests/solver/random/run.hpp"

#include <iterator>
#include <sstream>

#include "cluster/simulation/simulation.hpp"
#include "flatzinc/backends/learning/learning_search.hpp"
#include "flatzinc/reading/reader.hpp"
#include "flatzinc/solve.hpp"
#include "solver/presolve/presolve.hpp"

namespace utvpi::testing {

namespace flatzinc = detail::flatzinc;

solver::Problem presolved(const std::string& text) {
  const flatzinc::Model model = flatzinc::read_model(text);
  solver::Problem problem = flatzinc::translate(model, flatzinc::read_annotations(model), false, {}).problem;
  presolve(problem);
  return problem;
}

LearningRun run_learning(const std::string& text, solver::SearchOptions options, unsigned processes) {
  const flatzinc::Model model = flatzinc::read_model(text);
  const flatzinc::Annotations annotations = flatzinc::read_annotations(model);
  flatzinc::Translation translation =
      flatzinc::translate(model, annotations, options.enumerate, options.parameters);
  translation.problem.follows_annotations = !annotations.searches.empty() && options.seed % 4 != 3;
  if (translation.obstacle) throw std::runtime_error("the search cannot explain " + *translation.obstacle);
  presolve(translation.problem, options.parameters);
  follow_annotations(model, annotations, translation, options.parameters.first_restart, options);
  options.make_simplex = solver::Simplex::make;
  options.model = &translation.stated;
  LearningRun run;
  const solver::Observer observer{
      [&](const solver::Assignment& values, std::string_view /*finder*/) {
        run.solutions.push_back(translation.solution(values).integers);
        return true;
      },
      [&](const solver::Statistics& statistics, auto /*bound*/) { run.statistics = statistics; }};
  // Small models end within a millisecond, so messages go at once.
  const detail::cluster::Simulation simulation{
      .processes = processes, .poll_period = std::chrono::microseconds(10), .pace = {.messages = {}}};
  run.outcome = processes > 1 ? simulate(translation.problem, options, observer, simulation).outcome
                              : search(translation.problem, options, observer);
  run.problem = std::move(translation.problem);
  return run;
}

std::string run_solver(const std::string& text, const std::string& flags,
                       const solver::Parameters& parameters) {
  std::istringstream line(flags + " -");
  const std::vector<std::string> words(std::istream_iterator<std::string>(line), {});
  flatzinc::Options options =
      flatzinc::parse_options(std::vector<std::string_view>(words.begin(), words.end()));
  options.learning = parameters;
  // Enough to build a small space, and at times for a few nodes.
  if (parameters.warm_up == 0) options.gecode.first_turn = 10'000 + 10 * parameters.first_turn;
  if (parameters.warm_up == 0 && parameters.first_turn % 2 == 0) options.gecode.creeping_domain = 1;
  const flatzinc::Transcript transcript = flatzinc::solve_text(text, options);
  return transcript.output + transcript.diagnostics;
}

}  // namespace utvpi::testing
