#include "solver/cdcl/search/lag_probe.hpp"

#include "solver/presolve/presolve.hpp"
#include "solver/presolve/shared_lag.hpp"

namespace utvpi::detail::solver {
namespace {

constexpr std::int64_t kFirstAllowance = 8;  // in first turns

}  // namespace

LagProbe::LagProbe(Worker& worker, std::int64_t advance)
    : worker_(worker),
      with_variable_lag_(*worker.problem.with_variable_lag),
      reporter_(worker.exchange.add_reporter()),
      allowance_(kFirstAllowance * worker.options.parameters.first_turn),
      budget_(worker.allocator.open({.fixed = 1})) {
  budget_.grant(advance * worker.options.parameters.first_turn);
}

bool LagProbe::is_due() const {
  return budget_.has_credit() && !worker_.fixed_search_only && !worker_.exchange.finished();
}

LagProbe::Finding LagProbe::search(Node lag, Interval range, std::optional<Weight> ceiling) {
  Problem problem = with_variable_lag_.constraints_only();
  if (ceiling) {
    problem.objective = worker_.problem.objective;
    problem.add_clause({at_most(*problem.objective, *ceiling)});
  }
  if (!problem.infeasible) confine(problem, lag, range);
  SearchOptions options;
  options.seed = worker_.seed() + static_cast<std::uint64_t>(statistics_.bisections++);
  options.interrupted = [this] {
    // That is where the whole search looks at its limits.
    worker_.exchange.report(reporter_, statistics_, std::nullopt);
    return worker_.exchange.finished();
  };
  options.gives_up_at_root = worker_.options.gives_up_at_root;
  options.make_simplex = worker_.options.make_simplex;
  options.parameters = worker_.options.parameters;
  options.parameters.schedule_detection = false;
  options.parameters.lag_fixing = false;
  options.parameters.lag_bisection = false;
  presolve(problem, options.parameters);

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
      search.work() + kWorkPerPart * static_cast<std::int64_t>(problem.variable_count() +
                                                               with_variable_lag_.constraints.size());
  worker_.state.charge(work);
  worker_.bill(budget_);
  statistics_ += latest;
  worker_.exchange.report(reporter_, statistics_, std::nullopt);
  return finding;
}

// The integers come first, since presolve may have merged the Booleans in another way.
Literals LagProbe::as_literals(const Problem& problem, const Assignment& values) const {
  Literals literals;
  for (const bool boolean : {false, true}) {
    for (Node node = 0; node < with_variable_lag_.node_count(); ++node) {
      if (with_variable_lag_.is_boolean(node) == boolean)
        literals.push_back(at_most(node, problem.original(node, value_of(values, node))));
    }
  }
  return literals;
}

bool LagProbe::complete(const Literals& solution) {
  return worker_.follow(solution, worker_.options.parameters.hint_conflicts);
}

}  // namespace utvpi::detail::solver
