// Solves a FlatZinc model on simulated processes, as with -f, and prints one line of JSON.
#include <iostream>
#include <nlohmann/json.hpp>

#include "cluster/simulation/simulation.hpp"
#include "flatzinc/backends/learning/translation.hpp"
#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/reading/input_file.hpp"
#include "flatzinc/reading/reader.hpp"
#include "solver/presolve/presolve.hpp"

namespace {

using namespace utvpi::detail;

void run(const std::string& path, const cluster::Simulation& simulation, std::uint64_t seed) {
  const flatzinc::Model model = flatzinc::read_model(flatzinc::read_file(path));
  flatzinc::Translation translation =
      flatzinc::translate(model, flatzinc::read_annotations(model), false, {});
  if (translation.obstacle) throw std::runtime_error("the search cannot explain " + *translation.obstacle);
  presolve(translation.problem);
  std::optional<flatzinc::Solution> best;
  const auto keep = [&](const solver::Assignment& values, std::string_view /*finder*/) {
    best = translation.solution(values);
    return true;
  };
  solver::SearchOptions options;
  options.seed = seed;
  options.make_simplex = solver::Simplex::make;
  const cluster::SimulatedRun run = simulate(translation.problem, options, {keep, {}}, simulation);
  if (const auto broken = best ? find_violation(model, *best) : std::nullopt)
    throw std::runtime_error("the solution breaks " + *broken);
  const bool satisfies = model.goal == flatzinc::Goal::Satisfy;
  const bool exhausted = run.outcome == solver::Outcome::Exhausted;
  const char* const solved = satisfies ? "sat" : exhausted ? "optimal" : "feasible";
  const char* const status = best ? solved : exhausted ? "unsat" : "unknown";
  nlohmann::json line{{"status", status},
                      {"seconds", run.time.count()},
                      {"objective", nullptr},
                      {"bytes", run.most_bytes},
                      {"failures", run.conflicts}};
  if (best && !satisfies)
    line["objective"] = std::get<flatzinc::Integer>(number_in(model, *best, model.objective));
  std::cout << line << '\n';
}

}  // namespace

int main(int argc, char** argv) {
  try {
    if (argc != 5) throw std::invalid_argument("Usage: bench_simulation MODEL.fzn PROCESSES SECONDS SEED");
    const auto processes = static_cast<unsigned>(std::max(1, std::stoi(argv[2])));
    run(argv[1], {processes, cluster::Time(std::stod(argv[3]))}, std::stoull(argv[4]));
  } catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 2;
  }
}
