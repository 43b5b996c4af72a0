// One call of solve.
#include <algorithm>
#include <numeric>
#include <set>

#include "solver/api/solver_state.hpp"

namespace utvpi::detail::library {
namespace {

using PartialAssignment = std::vector<std::optional<Weight>>;  // by variable

solver::Literals literals_of(const SolverState& state, const Assumptions& assumptions) {
  solver::Literals literals;
  for (const api::Assumption& each : assumptions) {
    state.validate(each.holds);
    literals.push_back(Handles::literal(each.holds));
  }
  return literals;
}

PartialAssignment last_values(const SolverState& state) {
  PartialAssignment partial(state.last.begin(), state.last.end());
  partial.resize(state.model.stated.variable_count());
  return partial;
}

PartialAssignment with_hints(const SolverState& state, PartialAssignment partial,
                             const std::vector<api::Hint>& hints) {
  for (const auto& [sum, value] : hints) {
    const auto& terms = Handles::terms(sum);
    require(terms.size() < 2 && (terms.empty() || terms.front().first == 1 || terms.front().first == -1),
            "a hint must be on one variable");
    for (const auto& [sign, variable] : terms) {
      const solver::Interval domain = state.domain_of(variable);
      partial[Handles::index(variable)] = static_cast<Weight>(
          std::clamp<Wide>(sign * (Wide{value} - Handles::constant(sum)), domain.min, domain.max));
    }
  }
  return partial;
}

class SolveCall {
 public:
  SolveCall(SolverState& state, const api::Request& request)
      : state_(state),
        model_(state.model),
        request_(request),
        options_(search_options(state, request.limits)),
        warm_start_(with_hints(state, last_values(state), request.hints)),
        known_(state.learned.under(literals_of(state, request.assumptions))),
        refutation_{request.assumptions} {}

  api::Result run() {
    const BusyScope busy(state_, options_);
    state_.refutation.reset();
    const PartialAssignment last = last_values(state_);
    const bool has_open_hints = !request_.hints.empty() && !accept_if_solution(warm_start_);
    if (!state_.last.empty() && (model_.objective || request_.hints.empty())) accept_if_solution(last);
    if (result_.solution && !has_open_hints) warm_start_ = last_values(state_);
    run_until_interrupted([&] {
      const InterruptionScope scope(options_.interrupted, options_.parameters.steps_per_check);
      if (must_go_on() && !result_.solution && !request_.assumptions.empty() && request_.hints.empty())
        ask_incremental_search();
      if (must_go_on()) search();
    });
    return conclude();
  }

 private:
  [[nodiscard]] bool is_proved() const {
    return known_.refuted || (result_.solution && (!model_.objective || cost_ <= known_.least_cost));
  }
  [[nodiscard]] bool must_go_on() const { return !is_proved() && !options_.interrupted(); }

  // Variables without a value take their least.
  bool accept_if_solution(const PartialAssignment& partial) {
    Values values;
    for (std::size_t variable = 0; variable < partial.size(); ++variable)
      values.push_back(partial[variable].value_or(model_.stated.lower(plus(variable))));
    model_.derive_cost(values);
    const bool holds = is_solution(model_, request_.assumptions, values);
    if (holds) accept(values);
    return holds;
  }

  void accept(const Values& values) {
    const std::optional<Objective>& objective = model_.objective;
    const Weight cost = objective ? solver::value_of(values, *model_.stated.objective) : 0;
    if (result_.solution && cost >= cost_) return;
    cost_ = cost;
    state_.last = values;
    result_.solution = Handles::solution(
        state_.stamp, values, objective ? static_cast<Weight>(value_in(values, objective->sum)) : 0);
    const InterruptionScope shield;
    if (request_.on_solution) request_.on_solution(*result_.solution);
  }

  void accept_found(const solver::Problem& problem, const solver::Assignment& solution) {
    const Values values = decode(model_, problem, solution);
    check_solution(model_, request_.assumptions, values);
    accept(values);
  }

  // What the incremental search learns holds under any assumptions. It gets a few short turns. A harder
  // question is left to the portfolio, for which the assumptions are facts.
  void ask_incremental_search() {
    constexpr int kTurns = 4;
    if (!state_.incremental)
      state_.incremental =
          std::make_unique<IncrementalSearch>(model_, state_.parameters, state_.learned.under({}).lemmas);
    auto& [presolved, search] = *state_.incremental;
    const std::int64_t before = search->solver().statistics.conflicts;
    solver::AssumingSearch::Reply reply;
    const bool is_intact = run_until_interrupted([&, &asked = *search] {
      for (int turn = 0; turn < kTurns && reply.verdict == solver::Verdict::Undecided && must_go_on(); ++turn)
        reply = asked.ask(known_.assumed, state_.parameters.first_question);
    });
    result_.failures += search->solver().statistics.conflicts - before;
    if (!is_intact) return solver::run_after_limit([&] { state_.retire_incremental_search(); });
    if (reply.verdict == solver::Verdict::Solved) accept_found(presolved.problem(), reply.solution);
    if (reply.verdict != solver::Verdict::Refuted) return;
    known_.refuted = true;
    keep_assumptions_in(reply.core);
  }

  // An assumption also stays if it shares its id with one in the core, or with a constraint.
  void keep_assumptions_in(const solver::Literals& core) {
    std::set<std::uint32_t> variables;
    for (const solver::Literal literal : core) variables.insert(variable_of(literal.node));
    std::set<std::optional<api::Id>> kept(model_.ids.begin(), model_.ids.end());
    for (const auto& [holds, id] : refutation_.assumptions) {
      if (variables.contains(variable_of(Handles::literal(holds).node))) kept.insert(id);
    }
    std::erase_if(refutation_.assumptions,
                  [&](const api::Assumption& each) { return !kept.contains(each.id); });
  }

  void set_warm_start(const solver::Problem& problem) {
    // Of two values that conflict the first is kept, so hints come before the last solution's values.
    const PartialAssignment hinted =
        with_hints(state_, PartialAssignment(warm_start_.size()), request_.hints);
    std::vector<std::uint32_t> variables(warm_start_.size() - GuardedModel::kFirstVariable);
    std::iota(variables.begin(), variables.end(), GuardedModel::kFirstVariable);
    std::stable_partition(variables.begin(), variables.end(),
                          [&](std::uint32_t each) { return hinted[each].has_value(); });
    std::vector<std::pair<Weight, Node>> starts;
    for (const std::uint32_t variable : variables) {
      const std::optional<Weight> value = warm_start_[variable];
      interruption_point();
      if (!value || problem.fixed(plus(variable))) continue;
      const solver::Literal upper = problem.originally_at_most(plus(variable), *value);
      options_.warm_start.insert(options_.warm_start.end(),
                                 {upper, solver::at_least(upper.node, upper.value)});
      if (model_.is_start[variable]) starts.emplace_back(upper.value, upper.node);
    }
    std::sort(starts.begin(), starts.end());
    for (const auto& [time, node] : starts) options_.warm_start_order.push_back(solver::at_least(node, time));
  }

  void search() {
    has_searched_ = true;
    const Presolved presolved(model_, encode(model_, request_.assumptions, state_.parameters),
                              state_.parameters);
    const solver::Problem& problem = presolved.problem();
    set_warm_start(problem);
    options_.model = &model_.stated;
    options_.assumed = known_.assumed;
    options_.known_clauses = presolved.to_clauses(known_.lemmas);
    if (problem.objective && known_.least_cost)
      options_.known_clauses.push_back(
          {{!problem.originally_at_most(*problem.objective, *known_.least_cost - 1)}, 1});
    const std::int64_t failures = result_.failures;
    const solver::Observer observer{
        [&](const solver::Assignment& values, std::string_view /*finder*/) {
          accept_found(problem, values);
          // At its bound an optimisation ends by itself, and then has nothing that it learned to save.
          return (model_.objective || !is_proved()) && !is_stopped(request_.limits);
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

  /// The search's bound holds only for solutions that are better than the incumbent.
  void raise_bound(Weight bound) {
    known_.least_cost =
        std::max(known_.least_cost, std::optional(result_.solution ? std::min(bound, cost_) : bound));
  }

  void keep_lemmas(const Presolved& presolved, const solver::SharedClauses& clauses) {
    std::optional<solver::Literal> unless;
    if (model_.objective && result_.solution) unless = solver::at_least(*model_.stated.objective, cost_);
    if (Lemmas lemmas = presolved.to_lemmas(clauses, unless); !lemmas.empty())
      known_.lemmas = std::move(lemmas);
  }

  api::Result conclude() {
    if (known_.refuted) {
      result_.status = api::Status::Infeasible;
      state_.refutation = std::move(refutation_);
    } else if (result_.solution) {
      result_.status = model_.objective && is_proved() ? api::Status::Optimal : api::Status::Feasible;
    }
    if (model_.objective && known_.least_cost && !known_.refuted)
      result_.bound = model_.objective->at(*known_.least_cost);
    if (has_searched_) state_.learned.keep(std::move(known_));
    return std::move(result_);
  }

  SolverState& state_;
  const GuardedModel& model_;
  const api::Request& request_;
  solver::SearchOptions options_;
  PartialAssignment warm_start_;
  Learned known_;
  Refutation refutation_;
  api::Result result_;
  Weight cost_ = 0;  // of its solution
  bool has_searched_ = false;
};

}  // namespace
}  // namespace utvpi::detail::library

namespace utvpi::solver {

Result Solver::solve(const Request& request) {
  return detail::library::SolveCall(idle(state_), request).run();
}

}  // namespace utvpi::solver
