#include "solver/api/session.hpp"

#include "solver/api/encoding.hpp"
#include "solver/support/digest.hpp"

namespace utvpi::detail::library {
namespace {

solver::Disposable<solver::Problem> with_every_variable_kept(const Model& model,
                                                             const solver::Parameters& parameters) {
  auto problem = encode(model, {}, parameters);
  for (std::uint32_t variable = 0; variable < model.domains.size(); ++variable)
    problem->projection.push_back(plus(variable));
  return problem;
}

}  // namespace

StandingSearch::StandingSearch(const Model& model, const solver::Parameters& parameters, const Lemmas& lemmas)
    : presolved(model, with_every_variable_kept(model, parameters), parameters) {
  solver::SearchOptions options;
  options.parameters = parameters;
  options.gives_up_at_root = true;
  options.known_clauses = presolved.to_clauses(lemmas);
  search = solver::make_disposable<solver::AssumingSearch>(presolved.problem(), std::move(options));
}

// The address alone would be that of an earlier solver too.
Session::Session()
    : stamp(solver::Digest()
                .add({static_cast<std::int64_t>(std::hash<Session*>()(this)),
                      std::chrono::steady_clock::now().time_since_epoch().count()})
                .value()) {}

void Session::begin_change(bool only_adds) {
  if (!only_adds) memory = {};
  if (only_adds) retire_standing_search();
  standing.reset();
  refutation.reset();
}

void Session::retire_standing_search() {
  if (!standing) return;
  const std::unique_ptr<StandingSearch> retired = std::move(standing);
  Lemmas lemmas = retired->presolved.to_lemmas(retired->search->knowledge(), std::nullopt);
  Knowledge knowledge = memory.recall({});
  knowledge.lemmas = std::move(lemmas);
  memory.keep(std::move(knowledge));
}

solver::Interval Session::domain_of(api::Int value) const {
  if (Handles::index(value) == 0) {
    const Wide constant = Handles::view(value).offset;
    require(-api::kLargestValue <= constant && constant <= api::kLargestValue, "a constant passes 2^52");
    return {static_cast<Weight>(constant), static_cast<Weight>(constant)};
  }
  require(Handles::owner(value) == stamp && Handles::index(value) < model.domains.size(),
          "a variable belongs to another solver");
  return model.domains[Handles::index(value)];
}

Session& idle(const std::unique_ptr<Session>& session) {
  require(session != nullptr, "the solver has been moved from");
  require(!session->busy, "the solver was called while it is searching");
  return *session;
}

solver::SearchOptions search_options(const Session& session, const api::Limits& limits) {
  constexpr unsigned kMostThreads = 1024;
  require(limits.threads >= 1 && limits.threads <= kMostThreads, "the number of threads must lie in 1..1024");
  require(!limits.time || limits.time->count() >= 0, "a time limit must be 0 or more");
  solver::SearchOptions options;
  options.threads = limits.threads;
  options.seed = limits.seed;
  options.parameters = session.parameters;
  options.gives_up_at_root = true;
  options.interrupted = [&session, limits, began = std::chrono::steady_clock::now()] {
    return is_stopped(limits) || (session.injected_stop && session.injected_stop()) ||
           (limits.time && std::chrono::steady_clock::now() - began >= *limits.time);
  };
  return options;
}

}  // namespace utvpi::detail::library
