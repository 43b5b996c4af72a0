#include "solver/search/parameter_probe.hpp"

#include "solver/presolve/parameter.hpp"
#include "solver/presolve/presolve.hpp"

namespace utvpi::detail::solver {
namespace {

constexpr std::int64_t kFirstAllowance = 8;  // in first turns

}  // namespace

ParameterProbe::ParameterProbe(Worker& worker)
    : worker_(worker),
      parametric_(*worker.problem.parametric),
      reporter_(worker.exchange.enrol()),
      allowance_(kFirstAllowance * worker.options.thresholds.first_turn) {}

bool ParameterProbe::is_due(std::int64_t credit) const {
  return !worker_.obedient && !worker_.exchange.finished() &&
         2 * spent_ <= worker_.work() + credit * worker_.options.thresholds.first_turn;
}

ParameterProbe::Finding ParameterProbe::search(Node parameter, Interval range,
                                               std::optional<Weight> ceiling) {
  Problem problem = parametric_.constraints_only();
  if (ceiling) {
    problem.objective = worker_.problem.objective;
    problem.add_clause({at_most(*problem.objective, *ceiling)});
  }
  if (!problem.infeasible) confine(problem, parameter, range);
  SearchOptions options;
  options.seed = worker_.seed() + static_cast<std::uint64_t>(statistics_.bisections++);
  options.interrupted = [this] {
    // That is where the whole search looks at its limits.
    worker_.exchange.report(reporter_, statistics_, std::nullopt);
    return worker_.exchange.finished();
  };
  options.gives_up_at_root = worker_.options.gives_up_at_root;
  options.make_simplex = worker_.options.make_simplex;
  options.thresholds = worker_.options.thresholds;
  options.thresholds.plan_work = 0;
  options.thresholds.parameter_uses = SIZE_MAX;
  presolve(problem, options.thresholds);

  Finding finding;
  Statistics latest;
  const Observer observer{[&](const Assignment& values, std::string_view /*finder*/) {
                            finding.solution = as_literals(problem, values);
                            if (ceiling)
                              finding.optimum =
                                  problem.original(*problem.objective, value_of(values, *problem.objective));
                            return true;
                          },
                          [&](const Statistics& statistics, auto /*bound*/) { latest = statistics; }};
  Exchange exchange(problem, options, observer, 1);
  Worker search(problem, options, exchange, 0,
                worker_.audit ? std::optional(Audit(problem, {})) : std::nullopt);
  search.run(allowance_);
  finding.finished = exchange.finished() && !worker_.exchange.finished();
  if (!finding.finished) finding.optimum.reset();

  constexpr std::int64_t kWorkPerPart = 100;
  const std::int64_t work =
      search.work() +
      kWorkPerPart * static_cast<std::int64_t>(problem.variable_count() + parametric_.constraints.size());
  spent_ += work;
  worker_.state.charge(static_cast<std::size_t>(work));
  statistics_ += latest;
  worker_.exchange.report(reporter_, statistics_, std::nullopt);
  return finding;
}

// The integers come first, since presolve may have merged the Booleans in another way.
Literals ParameterProbe::as_literals(const Problem& problem, const Assignment& values) const {
  Literals literals;
  for (const bool boolean : {false, true}) {
    for (Node node = 0; node < parametric_.node_count(); ++node) {
      if (parametric_.is_boolean(node) == boolean)
        literals.push_back(at_most(node, problem.original(node, value_of(values, node))));
    }
  }
  return literals;
}

bool ParameterProbe::complete(const Literals& solution) {
  return worker_.follow(solution, worker_.options.thresholds.first_hints);
}

}  // namespace utvpi::detail::solver
