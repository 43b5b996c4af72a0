#include "solver/api/solver_state.hpp"

#include "solver/support/digest.hpp"

namespace utvpi::detail::library {
namespace {

solver::Disposable<solver::Problem> with_every_variable_kept(const GuardedModel& model,
                                                             const solver::Parameters& parameters) {
  auto problem = encode(model, {}, parameters);
  for (std::uint32_t variable = 0; variable < model.stated.variable_count(); ++variable)
    problem->projection.push_back(plus(variable));
  return problem;
}

}  // namespace

IncrementalSearch::IncrementalSearch(const GuardedModel& model, const solver::Parameters& parameters,
                                     const Lemmas& lemmas)
    : presolved(model, with_every_variable_kept(model, parameters), parameters) {
  solver::SearchOptions options;
  options.parameters = parameters;
  options.gives_up_at_root = true;
  options.known_clauses = presolved.to_clauses(lemmas);
  search = solver::make_disposable<solver::AssumingSearch>(presolved.problem(), std::move(options));
}

// An earlier solver may have had the same address, so the stamp takes in the time too.
SolverState::SolverState()
    : stamp(solver::Digest()
                .add({static_cast<std::int64_t>(std::hash<SolverState*>()(this)),
                      std::chrono::steady_clock::now().time_since_epoch().count()})
                .value()) {}

void SolverState::begin_change(bool only_adds) {
  if (!only_adds) learned = {};
  if (only_adds) retire_incremental_search();
  incremental.reset();
  refutation.reset();
}

void SolverState::retire_incremental_search() {
  if (!incremental) return;
  const std::unique_ptr<IncrementalSearch> retired = std::move(incremental);
  Lemmas lemmas = retired->presolved.to_lemmas(retired->search->knowledge(), std::nullopt);
  Learned knowledge = learned.under({});
  knowledge.lemmas = std::move(lemmas);
  learned.keep(std::move(knowledge));
}

solver::Interval SolverState::domain_of(api::Int value) const {
  if (Handles::index(value) == 0) {
    const Wide constant = Handles::view(value).offset;
    require(-api::kLargestValue <= constant && constant <= api::kLargestValue, "a constant passes 2^52");
    return {static_cast<Weight>(constant), static_cast<Weight>(constant)};
  }
  require(Handles::owner(value) == stamp && Handles::index(value) < model.stated.variable_count(),
          "a variable belongs to another solver");
  const Node node = Handles::view(value).node;
  return {model.stated.lower(node), model.stated.upper(node)};
}

SolverState& idle(const std::unique_ptr<SolverState>& state) {
  require(state != nullptr, "the solver has been moved from");
  require(!state->busy, "the solver was called while it is searching");
  return *state;
}

solver::SearchOptions search_options(const SolverState& state, const api::Limits& limits) {
  constexpr unsigned kMostThreads = 1024;
  require(limits.threads >= 1 && limits.threads <= kMostThreads, "the number of threads must lie in 1..1024");
  require(!limits.time || limits.time->count() >= 0, "a time limit must be 0 or more");
  solver::SearchOptions options;
  options.threads = limits.threads;
  options.seed = limits.seed;
  options.parameters = state.parameters;
  options.gives_up_at_root = true;
  options.interrupted = [&state, limits, began = std::chrono::steady_clock::now()] {
    return is_stopped(limits) || (state.injected_stop && state.injected_stop()) ||
           (limits.time && std::chrono::steady_clock::now() - began >= *limits.time);
  };
  return options;
}

}  // namespace utvpi::detail::library
