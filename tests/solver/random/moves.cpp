#include "tests/solver/random/moves.hpp"

#include "flatzinc/backends/learning/translation.hpp"
#include "flatzinc/reading/reader.hpp"
#include "solver/local_search/moves/move.hpp"
#include "solver/local_search/search/construction.hpp"

namespace utvpi::testing {
namespace {

namespace local = detail::solver::local;

bool has_long_number(const std::string& text) {
  constexpr int kDigits = 10;
  return std::search_n(text.begin(), text.end(), kDigits, 0,
                       [](char each, int) { return each >= '0' && each <= '9'; }) != text.end();
}

std::optional<std::string> find_stale_value(const local::Plan& plan) {
  const local::Graph& graph = plan.layout.graph;
  local::CellValues fresh(graph.size(), local::kAbsent);
  // A cycle of copies has many fixpoints, so it starts from the one that it has.
  const bool has_cycle = std::ranges::any_of(graph.arrays, &local::Graph::Array::is_on_cycle);
  for (local::Cell cell = 0; cell < graph.size(); ++cell) {
    if (graph[cell].op <= local::Op::Decision || has_cycle) fresh[cell] = plan.network.value(cell);
  }
  evaluate_afresh(graph, fresh);
  for (local::Cell cell = 0; cell < graph.size(); ++cell) {
    if (plan.network.matters(cell) && fresh[cell] != plan.network.value(cell))
      return "cell " + std::to_string(cell) + " is stale";
  }
  detail::Wide objective = plan.layout.costs.constant;
  for (const local::Affine term : plan.layout.costs.terms)
    objective += detail::Wide{term.scale} *
                 (fresh[term.cell] == local::kAbsent ? graph.rest(term.cell) : fresh[term.cell]);
  if (objective != plan.network.objective()) return "the objective is stale";
  const auto is_broken = [&](const local::SoftConstraint& each) {
    return each.violation(fresh[each.cell]) > 0;
  };
  if (std::ranges::count_if(plan.network.constraints(), is_broken) != plan.network.violations())
    return "the violations are stale";
  return std::nullopt;
}

std::optional<std::string> find_plan_fault(const local::Plan& plan, bool is_exact, MoveCoverage& coverage) {
  if (std::optional<std::string> fault = find_stale_value(plan)) return fault;
  if (!plan.is_solution() || !is_exact) return std::nullopt;
  ++coverage.solutions;
  const auto solution = plan.solution_of(plan.snapshot());
  if (!solution) return "the plan is no solution of the model";
  const std::optional<detail::Node> objective = plan.layout.graph.model->objective;
  if (objective && detail::solver::value_of(*solution, *objective) != plan.network.objective())
    return "the objective is not the model's";
  return std::nullopt;
}

std::optional<std::string> walk(local::Plan& plan, bool is_exact, MoveCoverage& coverage) {
  constexpr int kRules = 4;
  constexpr int kSteps = 120;
  local::Construction construction(plan);
  for (int trial = 0; trial < 2 * kRules; ++trial) {
    if (trial < kRules || trial == 2 * kRules - 1) construction.try_rule();
    if (trial >= kRules && trial < 2 * kRules - 1) construction.try_reordering(1);
    if (const auto fault = find_plan_fault(plan, is_exact, coverage))
      return "after a construction, " + *fault;
  }
  const local::Plan::Snapshot built = plan.snapshot();
  const bool was_solution = plan.is_solution();
  construction.clear();
  if (!plan.load(built) && was_solution) return "a solution cannot be loaded";

  local::Workshop shop(plan);
  std::vector<local::Move> moves;
  for (local::MoveMaker* make : local::kMoveMakers) make(shop, moves);
  for (int step = 0; step < kSteps && !moves.empty(); ++step) {
    const local::Move& move = moves[plan.random.below(moves.size())];
    const local::Plan::Snapshot before = plan.snapshot();
    const local::Score score = plan.score();
    const auto mark = plan.mark();
    const bool is_settled = move.attempt(plan.random.chance(0.5) ? local::kNoLimit : score.cost);
    const std::string name(move.name);
    coverage.settled[name] += is_settled ? 1 : 0;
    if (const auto fault = is_settled ? find_plan_fault(plan, is_exact, coverage) : std::nullopt)
      return "after " + name + ", " + *fault;
    if (is_settled && (plan.score() <= score || plan.random.chance(0.2))) {
      plan.commit();
      continue;
    }
    plan.undo(mark);
    if (plan.snapshot() != before) return "undoing " + name + " has left other decisions";
    if (const auto fault = find_plan_fault(plan, is_exact, coverage))
      return "after undoing " + name + ", " + *fault;
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> find_fault_in_moves(const std::string& flatzinc, unsigned seed,
                                               MoveCoverage& coverage) {
  // The search cuts off values near its limits, and leaves those to the model's check.
  const bool is_exact = !has_long_number(flatzinc);
  const detail::flatzinc::Model model = detail::flatzinc::read_model(flatzinc);
  const auto translation = translate(model, read_annotations(model), false, {});
  if (translation.obstacle || translation.problem.infeasible) return std::nullopt;
  try {
    const local::Layout layout(translation.stated, {});
    local::Plan plan(layout, seed);
    for (local::Cell cell = 0; cell < layout.graph.size(); ++cell)
      coverage.functions[static_cast<int>(layout.graph[cell].op)] += plan.network.matters(cell) ? 1 : 0;
    const int solutions_before = coverage.solutions;
    std::optional<std::string> fault = walk(plan, is_exact && !plan.needs_check, coverage);
    coverage.solved_models += coverage.solutions > solutions_before ? 1 : 0;
    return fault;
  } catch (const detail::solver::TooLarge& error) {
    return is_exact ? std::optional(error.what()) : std::nullopt;
  }
}

}  // namespace utvpi::testing
