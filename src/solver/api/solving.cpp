// One call of solve.
#include <algorithm>
#include <numeric>
#include <set>

#include "solver/api/encoding.hpp"
#include "solver/api/session.hpp"

namespace utvpi::detail::library {
namespace {

using Wishes = std::vector<std::optional<Weight>>;  // by variable

solver::Literals literals_of(const Session& session, const Assumptions& assumptions) {
  solver::Literals literals;
  for (const api::Assumption& each : assumptions) {
    session.validate(each.holds);
    literals.push_back(Handles::literal(each.holds));
  }
  return literals;
}

Wishes last_values(const Session& session) {
  Wishes wishes(session.last.begin(), session.last.end());
  wishes.resize(session.model.domains.size());
  return wishes;
}

Wishes with_hints(const Session& session, Wishes wishes, const std::vector<api::Hint>& hints) {
  for (const auto& [sum, value] : hints) {
    const auto& terms = Handles::terms(sum);
    require(terms.size() < 2 && (terms.empty() || terms.front().first == 1 || terms.front().first == -1),
            "a hint must be on one variable");
    for (const auto& [sign, variable] : terms) {
      const solver::Interval domain = session.domain_of(variable);
      wishes[Handles::index(variable)] = static_cast<Weight>(
          std::clamp<Wide>(sign * (Wide{value} - Handles::constant(sum)), domain.min, domain.max));
    }
  }
  return wishes;
}

class Solving {
 public:
  Solving(Session& session, const api::Request& request)
      : session_(session),
        model_(session.model),
        request_(request),
        options_(search_options(session, request.limits)),
        wishes_(with_hints(session, last_values(session), request.hints)),
        known_(session.memory.recall(literals_of(session, request.assumptions))),
        refutation_{request.assumptions} {}

  api::Result run() {
    const Occupation occupation(session_, options_);
    session_.refutation.reset();
    const Wishes last = last_values(session_);
    const bool has_open_hints = !request_.hints.empty() && !try_as_it_is(wishes_);
    if (!session_.last.empty() && (model_.objective || request_.hints.empty())) try_as_it_is(last);
    if (result_.solution && !has_open_hints) wishes_ = last_values(session_);
    run_until_interrupted([&] {
      const InterruptionScope scope(options_.interrupted, options_.parameters.steps_per_check);
      if (goes_on() && !result_.solution && !request_.assumptions.empty() && request_.hints.empty())
        ask_standing_search();
      if (goes_on()) search();
    });
    return conclude();
  }

 private:
  [[nodiscard]] bool is_settled() const {
    return known_.refuted || (result_.solution && (!model_.objective || cost_ <= known_.least_cost));
  }
  [[nodiscard]] bool goes_on() const { return !is_settled() && !options_.interrupted(); }

  bool try_as_it_is(const Wishes& wishes) {
    Values values;
    for (std::size_t variable = 0; variable < wishes.size(); ++variable)
      values.push_back(wishes[variable].value_or(model_.domains[variable].min));
    model_.derive_cost(values);
    const bool holds = is_solution(model_, request_.assumptions, values);
    if (holds) accept(values);
    return holds;
  }

  void accept(const Values& values) {
    const std::optional<Objective>& objective = model_.objective;
    const Weight cost = objective ? solver::value_of(values, objective->node) : 0;
    if (result_.solution && cost >= cost_) return;
    cost_ = cost;
    session_.last = values;
    result_.solution = Handles::solution(
        session_.stamp, values, objective ? static_cast<Weight>(value_in(values, objective->sum)) : 0);
    const InterruptionScope shield;
    if (request_.on_solution) request_.on_solution(*result_.solution);
  }

  void accept_found(const solver::Problem& problem, const solver::Assignment& solution) {
    const Values values = decode(model_, problem, solution);
    check_solution(model_, request_.assumptions, values);
    accept(values);
  }

  // What it learns holds under any assumptions. It gets a few short turns. What is harder is left to the
  // portfolio, for which the assumptions are facts.
  void ask_standing_search() {
    constexpr int kTurns = 4;
    if (!session_.standing)
      session_.standing =
          std::make_unique<StandingSearch>(model_, session_.parameters, session_.memory.recall({}).lemmas);
    auto& [presolved, search] = *session_.standing;
    const std::int64_t before = search->solver().statistics.conflicts;
    solver::AssumingSearch::Reply reply;
    const bool is_intact = run_until_interrupted([&, &asked = *search] {
      for (int turn = 0; turn < kTurns && reply.verdict == solver::Verdict::Undecided && goes_on(); ++turn)
        reply = asked.ask(known_.assumed, session_.parameters.first_question);
    });
    result_.failures += search->solver().statistics.conflicts - before;
    if (!is_intact) return solver::run_after_limit([&] { session_.retire_standing_search(); });
    if (reply.verdict == solver::Verdict::Solved) accept_found(presolved.problem(), reply.solution);
    if (reply.verdict != solver::Verdict::Refuted) return;
    known_.refuted = true;
    acquit_all_but(reply.core);
  }

  // What shares an id counts as one.
  void acquit_all_but(const solver::Literals& core) {
    std::set<std::uint32_t> variables;
    for (const solver::Literal blamed : core) variables.insert(variable_of(blamed.node));
    std::set<std::optional<api::Id>> suspects;
    for (const Statement& statement : model_.statements) suspects.insert(statement.terms.id);
    for (const auto& [holds, id] : refutation_.assumptions) {
      if (variables.contains(variable_of(Handles::literal(holds).node))) suspects.insert(id);
    }
    std::erase_if(refutation_.assumptions,
                  [&](const api::Assumption& each) { return !suspects.contains(each.id); });
  }

  void start_warm(const solver::Problem& problem) {
    // Of two wishes that conflict the first is kept, so hints come before the last solution's values.
    const Wishes hinted = with_hints(session_, Wishes(wishes_.size()), request_.hints);
    std::vector<std::uint32_t> variables(wishes_.size() - Model::kFirstVariable);
    std::iota(variables.begin(), variables.end(), Model::kFirstVariable);
    std::stable_partition(variables.begin(), variables.end(),
                          [&](std::uint32_t each) { return hinted[each].has_value(); });
    std::vector<std::pair<Weight, Node>> starts;
    for (const std::uint32_t variable : variables) {
      const std::optional<Weight> wish = wishes_[variable];
      interruption_point();
      if (!wish || problem.fixed(plus(variable))) continue;
      const solver::Literal upper = problem.originally_at_most(plus(variable), *wish);
      options_.first_try.insert(options_.first_try.end(), {upper, solver::at_least(upper.node, upper.value)});
      if (model_.is_start[variable]) starts.emplace_back(upper.value, upper.node);
    }
    std::sort(starts.begin(), starts.end());
    for (const auto& [time, node] : starts) options_.first_order.push_back(solver::at_least(node, time));
  }

  void search() {
    has_searched_ = true;
    const Presolved presolved(model_, encode(model_, request_.assumptions, session_.parameters),
                              session_.parameters);
    const solver::Problem& problem = presolved.problem();
    start_warm(problem);
    options_.known_clauses = presolved.to_clauses(known_.lemmas);
    if (problem.objective && known_.least_cost)
      options_.known_clauses.push_back(
          {{!problem.originally_at_most(*problem.objective, *known_.least_cost - 1)}, 1});
    const std::int64_t failures = result_.failures;
    const solver::Observer observer{
        [&](const solver::Assignment& values, std::string_view /*finder*/) {
          accept_found(problem, values);
          return !is_settled() && !is_stopped(request_.limits);
        },
        [&](const solver::Statistics& statistics, std::optional<Weight> bound) {
          result_.failures = failures + statistics.conflicts;
          refutation_.work = statistics.work;
          if (bound && problem.objective) raise_bound(problem.original(*problem.objective, *bound));
        },
        [&](const solver::SharedClauses& clauses) { keep_lemmas(presolved, clauses); }};
    if (solver::search(problem, options_, observer) != solver::Outcome::Exhausted) return;
    known_.refuted = !result_.solution;
    known_.lemmas.clear();
    if (result_.solution) known_.least_cost = cost_;
  }

  /// The bound is one on better solutions.
  void raise_bound(Weight bound) {
    known_.least_cost =
        std::max(known_.least_cost, std::optional(result_.solution ? std::min(bound, cost_) : bound));
  }

  void keep_lemmas(const Presolved& presolved, const solver::SharedClauses& clauses) {
    std::optional<solver::Literal> unless;
    if (model_.objective && result_.solution) unless = solver::at_least(model_.objective->node, cost_);
    if (Lemmas lemmas = presolved.to_lemmas(clauses, unless); !lemmas.empty())
      known_.lemmas = std::move(lemmas);
  }

  api::Result conclude() {
    if (known_.refuted) {
      result_.status = api::Status::Infeasible;
      session_.refutation = std::move(refutation_);
    } else if (result_.solution) {
      result_.status = model_.objective && is_settled() ? api::Status::Optimal : api::Status::Feasible;
    }
    if (model_.objective && known_.least_cost && !known_.refuted)
      result_.bound = model_.objective->at(*known_.least_cost);
    if (has_searched_) session_.memory.keep(std::move(known_));
    return std::move(result_);
  }

  Session& session_;
  const Model& model_;
  const api::Request& request_;
  solver::SearchOptions options_;
  Wishes wishes_;
  Knowledge known_;
  Refutation refutation_;
  api::Result result_;
  Weight cost_ = 0;  // of its solution
  bool has_searched_ = false;
};

}  // namespace
}  // namespace utvpi::detail::library

namespace utvpi::solver {

Result Solver::solve(const Request& request) {
  return detail::library::Solving(idle(session_), request).run();
}

}  // namespace utvpi::solver
