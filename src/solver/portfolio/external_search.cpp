// The turns of a search from outside the solver, such as Gecode's.
#include "solver/cdcl/search/worker.hpp"
#include "solver/portfolio/subsolver.hpp"

namespace utvpi::detail::solver {
namespace {

/// Passes what the external search finds on to the exchange.
class ExternalRunner {
 public:
  ExternalRunner(ExternalSearch& search, Exchange& exchange)
      : search_(search), exchange_(exchange), reporter_(exchange.add_reporter()) {}

  Subsolver::Turn run(std::int64_t work) {
    const InterruptionScope shield;
    ExternalSearch::Turn turn = search_.run(work);
    const double gain = turn.solution ? exchange_.suggest(std::move(*turn.solution)) : 0;
    has_ended = turn.outcome.has_value();
    if (has_ended && turn.outcome != Outcome::GaveUp) exchange_.finish(*turn.outcome);
    exchange_.report_external(turn.nodes, turn.failures);
    exchange_.report(reporter_, {}, turn.bound);
    return {turn.work, {gain}};
  }

  bool has_ended = false;

 private:
  ExternalSearch& search_;
  Exchange& exchange_;
  unsigned reporter_;
};

class ExternalTurns final : public Subsolver {
 public:
  explicit ExternalTurns(Worker& worker)
      : worker_(worker), search_(*worker.options.external), runner_(search_, worker.exchange) {
    // It may have had a turn already, whose results are collected here.
    if (search_.setup_work() == 0) runner_.run(0);
  }

  [[nodiscard]] Priority priority() const override {
    if (runner_.has_ended) return {};
    if (search_.favoured) return {.fixed = 4};
    // Its propagators often reach a first solution sooner, and an optimisation nearly always has one.
    const bool lacks_solution = worker_.problem.objective && worker_.exchange.solution_count() == 0;
    return {.when_hard = lacks_solution ? 1 : 0.1};
  }

  [[nodiscard]] std::int64_t setup_work() const override { return search_.setup_work(); }
  [[nodiscard]] bool goes_first() const override { return search_.favoured; }
  Turn run(std::int64_t work) override { return runner_.run(work); }

 private:
  Worker& worker_;
  ExternalSearch& search_;
  ExternalRunner runner_;
};

}  // namespace

std::unique_ptr<Subsolver> make_external_turns(Worker& worker) {
  const ExternalSearch* search = worker.options.external;
  if (search == nullptr || search->has_own_threads || worker.number != 0) return nullptr;
  return std::make_unique<ExternalTurns>(worker);
}

void run_external_alone(const SearchOptions& options, Exchange& exchange) {
  ExternalRunner runner(*options.external, exchange);
  while (!runner.has_ended && !exchange.finished()) runner.run(options.parameters.first_turn);
}

}  // namespace utvpi::detail::solver
