#include "tests/solver/random/run.hpp"

#include <iterator>
#include <sstream>

#include "flatzinc/backends/learning/translation.hpp"
#include "flatzinc/reading/reader.hpp"
#include "flatzinc/solve.hpp"
#include "solver/presolve/presolve.hpp"

namespace utvpi::testing {

namespace flatzinc = detail::flatzinc;

LearningRun run_learning(const std::string& text, const solver::SearchOptions& options) {
  const flatzinc::Model model = flatzinc::read_model(text);
  flatzinc::Translation translation = flatzinc::translate(model, options.enumerate);
  if (translation.obstacle) throw std::runtime_error("the search cannot explain " + *translation.obstacle);
  presolve(translation.problem, options.thresholds);
  LearningRun run;
  const solver::Observer observer{
      [&](const solver::Assignment& values) {
        run.solutions.push_back(translation.model_values(values));
        return true;
      },
      [&](const solver::Statistics& statistics, auto /*bound*/) { run.statistics = statistics; }};
  run.outcome = search(translation.problem, options, observer);
  run.problem = std::move(translation.problem);
  return run;
}

std::string run_solver(const std::string& text, const std::string& flags,
                       const solver::Thresholds& thresholds) {
  std::istringstream line(flags + " -");
  const std::vector<std::string> words(std::istream_iterator<std::string>(line), {});
  flatzinc::Options options =
      flatzinc::parse_options(std::vector<std::string_view>(words.begin(), words.end()));
  options.learning_thresholds = &thresholds;
  const flatzinc::Transcript transcript = flatzinc::solve_text(text, options);
  return transcript.output + transcript.diagnostics;
}

}  // namespace utvpi::testing
