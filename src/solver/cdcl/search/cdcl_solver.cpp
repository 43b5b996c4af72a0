#include "solver/cdcl/search/cdcl_solver.hpp"

#include <algorithm>
#include <array>

#include "solver/constraints/cumulative.hpp"
#include "solver/constraints/sum.hpp"

namespace utvpi::detail::solver {
namespace {

// Of VSIDS activities.
constexpr double kDecayOnGraph = 0.97;
constexpr std::array kDecays{0.94, 0.95, 0.90, 0.96};  // elsewhere, by the worker's number
constexpr std::int64_t kReportInterval = 1'000'000;    // in units of work

bool mostly_guards(const Problem& problem) {
  std::vector<bool> guards(problem.variable_count());
  for (const auto& [guard, inequality] : problem.edges) guards[variable_of(guard.node)] = true;
  std::int64_t balance = 0;
  for (std::uint32_t variable = 0; variable < guards.size(); ++variable) {
    if (problem.is_boolean(plus(variable))) balance += guards[variable] ? 1 : -1;
  }
  return balance > 0 || (balance == 0 && !problem.all<Cumulative>().empty());
}

}  // namespace

CdclSolver::CdclSolver(const Problem& problem, const SearchOptions& options, Exchange& exchange,
                       unsigned number, std::optional<Audit> audit)
    : problem(problem),
      options(options),
      exchange(exchange),
      number(number),
      on_graph(mostly_guards(problem)),
      audit(std::move(audit)),
      inference(problem, options.parameters),
      state(inference.state),
      analysis(inference, this->audit ? &*this->audit : nullptr),
      brancher(problem, inference, on_graph ? kDecayOnGraph : kDecays[number % kDecays.size()], seed()),
      fixed_search(problem, inference, seed()),
      reduction(inference, options.parameters),
      reporter_(exchange.add_reporter()) {
  inference.limits_root = options.gives_up_at_root;
  inference.audit = this->audit ? &*this->audit : nullptr;
}

bool CdclSolver::load() {
  constexpr std::size_t kWorkPerPart = 60;
  state.charge(kWorkPerPart * (problem.variable_count() + problem.clauses.size() + problem.edges.size()));
  return inference.load() && return_to_root();
}

bool CdclSolver::return_to_root() {
  if (exhausted_) return false;
  backtrack(0);
  for (const Literal unit : std::exchange(units_, {})) {
    if (!state.assume(unit)) return false;
  }
  if (!inference.propagate()) return false;
  reduction.run(statistics);
  return true;
}

Node CdclSolver::add_variable(Interval range, std::span<const Summand> definition) {
  if (audit) audit->define(definition);
  const Node node = inference.add_variable(range.min, range.max);
  analysis.grow();
  brancher.add(node);
  return node;
}

Node CdclSolver::add_total(const std::vector<Node>& nodes) {
  LinearRow row;
  Interval range{0, 0};
  for (const Node node : nodes) {
    row.sum.push_back({1, node});
    range = {range.min + state.lower(node), range.max + state.upper(node)};
  }
  const Node total = add_variable(range, row.sum);
  row.sum.push_back({1, opposite(total)});
  add_constraint(make_sum(std::move(row)));
  return total;
}

Literal CdclSolver::add_comparison(const Inequality& inequality) {
  const Literal truth = at_least(inference.add_variable(0, 1), 1);
  if (audit) audit->define_truth(inequality);
  analysis.grow();
  brancher.add_comparison(inequality);
  add_edge({truth, inequality});
  add_edge({!truth, inequality.negated()});
  return truth;
}

void CdclSolver::add_edge(const Edge& edge) {
  if (audit) audit->add(edge);
  inference.edges.add(edge);
}

std::uint32_t CdclSolver::add_constraint(std::unique_ptr<Constraint> constraint) {
  if (audit) audit->add(*constraint);
  return inference.propagators.add(std::move(constraint));
}

std::int64_t CdclSolver::work() const {
  constexpr std::int64_t kPerEvent = 10;
  constexpr std::int64_t kPerDecision = 60;
  return inference.work() + analysis.work() + fixed_search.work() + kPerEvent * statistics.propagations +
         kPerDecision * statistics.decisions;
}

void CdclSolver::report() {
  next_report_ = work() + kReportInterval;
  statistics.clauses = static_cast<std::int64_t>(inference.clauses.learned());
  statistics.followed_edges = inference.edges.followed();
  statistics.unfollowed_edges = inference.edges.unfollowed();
  statistics.skipped_runs = inference.propagators.skipped_runs();
  std::optional<Weight> bound;
  if (problem.objective) bound = state.root().lower(*problem.objective);
  exchange.report(reporter_, statistics, bound, work() - reported_work_);
  reported_work_ = work();
}

void CdclSolver::report_if_due() {
  if (work() >= next_report_ || options.node_limit > 0 || options.failure_limit > 0) report();
}

void CdclSolver::backtrack(std::uint32_t level) {
  statistics.propagations += state.trail().size();
  inference.backtrack(level, [&](const State::Event& event) { brancher.undone(event); });
  statistics.propagations -= state.trail().size();
  fixed_search.backtrack(level);
}

void CdclSolver::forget_trial() {
  statistics.propagations += state.trail().size() - state.events_up_to(state.level() - 1);
  inference.backtrack(state.level() - 1, [](const State::Event& /*event*/) {});
}

// Where a bound can be fractional it is tightened first, or the search would walk towards it unit by unit.
bool CdclSolver::branch(Literal decision) {
  const EventIndex before = state.trail().size();
  if (decision.node < problem.node_count() && !inference.edges.tighten(opposite(decision.node))) return false;
  if (state.trail().size() > before) return true;
  constexpr std::size_t kSmallProblem = 200;  // variables
  if (audit && problem.variable_count() < kSmallProblem) analysis.audit_level();
  inference.open_level();
  ++statistics.decisions;
  statistics.peak_depth = std::max<std::int64_t>(statistics.peak_depth, state.level());
  return state.assume(decision);
}

bool CdclSolver::assume(Literal literal) {
  inference.open_level();
  return state.assume(literal) && inference.propagate();
}

bool CdclSolver::learn(std::uint32_t floor) {
  ++statistics.conflicts;
  exhausted_ = state.level() == 0;
  if (exhausted_) return false;
  const Nogood& nogood = analysis.analyse();
  exhausted_ = nogood.clause.empty();
  if (nogood.conflict_level <= floor) return false;
  brancher.learn(nogood);
  fixed_search.learn(nogood);
  backtrack(std::max(nogood.level, floor));
  inference.clauses.note_conflict();
  learned(nogood);
  if (nogood.clause.size() == 1 && floor > 0) units_.push_back(nogood.clause.front());
  return inference.clauses.learn(nogood.clause, nogood.lbd);
}

bool CdclSolver::assume_where_possible(const Literals& literals) {
  const std::uint32_t floor = state.level();
  for (const Literal literal : literals) {
    if (!state.open(literal)) continue;
    for (bool consistent = assume(literal); !consistent; consistent = inference.propagate()) {
      if (!learn(state.level() > floor ? state.level() - 1 : floor)) return false;
    }
  }
  return true;
}

bool CdclSolver::fix_at_least_values(const std::vector<Node>& nodes, std::int64_t conflicts) {
  constexpr std::int64_t kConflictsPerNode = 4;
  const std::int64_t first = statistics.conflicts;
  const std::uint32_t floor = state.level();
  const auto is_open = [&](Node node) { return !state.fixed(node); };
  std::int64_t last = first;
  for (auto next = std::ranges::find_if(nodes, is_open); next != nodes.end();
       next = std::find_if(next, nodes.end(), is_open)) {
    last = std::max(last, first + conflicts + kConflictsPerNode * (next - nodes.begin()));
    for (bool consistent = assume(at_most(*next, state.lower(*next))); !consistent;
         consistent = inference.propagate()) {
      if (!learn(floor) || statistics.conflicts > last) return false;
      next = nodes.begin();  // the backjump may have opened any of them
    }
    if (exchange.finished()) return false;
  }
  return true;
}

bool CdclSolver::assume_better(Weight cost, Weight& stride) {
  const std::uint32_t floor = state.level();
  stride = std::max<Weight>(0, std::min(stride, (cost - state.lower(*problem.objective)) / 2));
  while (!assume(at_most(*problem.objective, cost - 1 - stride))) {
    if (stride == 0) return false;
    stride = 0;
    backtrack(floor);
  }
  return true;
}

std::optional<Literal> CdclSolver::next_decision() {
  std::optional<Literal> decision = uses_fixed_search ? fixed_search.decide() : std::nullopt;
  if (!decision) decision = brancher.most_active();
  return decision ? decision : brancher.towards_a_value();
}

Verdict CdclSolver::search(std::int64_t conflicts, const Literals& assumptions, Literals* core) {
  if (core != nullptr) core->clear();
  std::vector<std::uint32_t> levels;  // at which the first few assumptions were seen to hold
  const auto decide = [&]() -> std::optional<Literal> {
    while (!levels.empty() && levels.back() > state.level()) levels.pop_back();
    while (levels.size() < assumptions.size() && state.holds(assumptions[levels.size()]))
      levels.push_back(state.level());
    if (levels.size() == assumptions.size()) return next_decision();
    const Literal next = assumptions[levels.size()];
    if (core != nullptr && state.holds(!next)) {
      *core = analysis.decisions_behind(!next);
      core->insert(core->begin(), next);
    }
    return next;
  };
  if (conflicts == kWithoutLearning) return search_by(std::ref(decide), std::nullopt);
  return search_by(std::ref(decide), statistics.conflicts + std::max<std::int64_t>(conflicts, 0));
}

Verdict CdclSolver::search_by(const DecisionRule& decide, std::optional<std::int64_t> last_conflict) {
  const std::uint32_t floor = state.level();
  for (; !exchange.finished(); report_if_due()) {
    if (inference.propagate()) {
      if (last_conflict && statistics.conflicts > *last_conflict) break;
      const std::optional<Literal> decision = decide();
      if (!decision) return Verdict::Solved;
      if (state.holds(!*decision)) return Verdict::Refuted;
      if (branch(*decision)) continue;
    }
    if (!last_conflict) break;
    if (!learn(floor)) return Verdict::Refuted;
  }
  return Verdict::Undecided;
}

std::optional<Assignment> CdclSolver::take_new_incumbent() {
  if (!has_new_incumbent()) return std::nullopt;
  solutions_seen_ = exchange.solution_count();
  return exchange.incumbent();
}

SharedClauses CdclSolver::knowledge() const {
  constexpr std::size_t kLongest = 40;
  constexpr std::size_t kStepsPerClause = 8;
  SharedClauses known;
  const auto add = [&](Literals clause, int lbd) {
    interruption_point(kStepsPerClause + clause.size() / 2);
    known.push_back({std::move(clause), lbd});
  };
  for (Node node = 0; node < problem.node_count(); ++node) {
    if (state.root().upper(node) < problem.upper(node)) add({at_most(node, state.root().upper(node))}, 1);
  }
  inference.clauses.for_each_learned(kLongest, add);
  return known;
}

bool CdclSolver::add_clauses(const SharedClauses& clauses) {
  statistics.imported_clauses += std::ssize(clauses);
  const auto add = [&](const SharedClause& each) {
    constexpr std::size_t kWorkPerLiteral = 12;
    state.charge(kWorkPerLiteral * each.literals.size());
    return inference.clauses.add_at_root(each.literals, each.lbd);
  };
  return std::all_of(clauses.begin(), clauses.end(), add) && inference.propagate();
}

Assignment CdclSolver::solution() const {
  if (audit) audit->check_solution(state);
  Assignment values(problem.variable_count());
  for (std::uint32_t variable = 0; variable < values.size(); ++variable)
    values[variable] = state.upper(plus(variable));
  problem.restore_eliminated(values);
  return values;
}

}  // namespace utvpi::detail::solver
