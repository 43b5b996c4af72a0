#include "flatzinc/explanation/excerpt_solver.hpp"

#include <algorithm>
#include <numeric>

#include "flatzinc/backends/learning/translation.hpp"
#include "flatzinc/backends/width.hpp"
#include "flatzinc/predicates/evaluation.hpp"

namespace utvpi::detail::flatzinc {
namespace {

struct Translated {
  Translated(Model excerpt, const solver::Parameters& parameters) : model(std::move(excerpt)) {
    if (model.has_wide_numbers && !presolve_wide_variables(model)) {
      translation.problem.infeasible = true;
      translation.variables.views.resize(model.variables.size(), solver::constant_view(1));
    } else {
      translation = translate(model, {}, false, parameters);
    }
  }

  Model model;
  Translation translation;
};

}  // namespace

Pieces pieces_of(const std::vector<Pieces>& parts, const solver::Parts& chosen) {
  Pieces pieces;
  for (const std::uint32_t part : chosen) pieces.insert(pieces.end(), parts[part].begin(), parts[part].end());
  return pieces;
}

ExcerptSolver::ExcerptSolver(const Outline& outline, const Options& options, std::int64_t refutation)
    : outline_(outline) {
  inquiry.refutation = refutation;
  inquiry.options.threads = options.threads;
  inquiry.options.seed = options.seed;
  inquiry.options.shows_first = false;
  inquiry.options.gives_up_at_root = true;
  inquiry.options.parameters = options.learning;
  inquiry.options.make_simplex = solver::Simplex::make;
}

solver::Posed ExcerptSolver::pose(const Scenario& scenario, std::optional<Integer>* objective) const {
  Excerpt excerpt = make_excerpt(outline_, scenario);
  const auto made = std::make_shared<Translated>(std::move(excerpt.model), inquiry.options.parameters);
  if (made->translation.obstacle) return {};
  solver::Posed posed{{made, &made->translation.problem}};
  for (const Value guard : excerpt.guards)
    posed.guards.push_back(guard.is_variable()
                               ? made->translation.variables.view(made->model, guard).at_least(1)
                               : solver::kTrue);
  posed.check = [made, objective](const solver::Assignment& values) {
    const Solution solution = made->translation.solution(values);
    if (const auto broken = find_violation(made->model, solution))
      throw std::logic_error("internal error: while explaining, the search found a solution that breaks " +
                             *broken);
    if (objective != nullptr)
      *objective = std::get<Integer>(number_in(made->model, solution, made->model.objective));
  };
  return posed;
}

solver::Oracle ExcerptSolver::make_oracle(std::vector<Pieces> parts, Scenario scenario) {
  return {inquiry, [this, parts = std::move(parts), scenario = std::move(scenario)](
                       const solver::Parts& chosen, bool guarded) {
            Scenario asked = scenario;
            for (const std::uint32_t part : chosen) {
              Pieces& pieces = guarded ? asked.guarded.emplace_back() : asked.fixed;
              pieces.insert(pieces.end(), parts[part].begin(), parts[part].end());
            }
            return pose(asked);
          }};
}

std::optional<ExcerptSolver::Amount> ExcerptSolver::find_amount(const Scenario& scenario) {
  const auto is_deadline = [](const Piece& piece) { return piece.is_on_variable(); };
  if (!std::all_of(scenario.relaxed.begin(), scenario.relaxed.end(), is_deadline)) return bisect(scenario);
  std::optional<Integer> amount;
  const solver::Outcome outcome = inquiry.run(pose(scenario, &amount), inquiry.budget(), [] { return true; });
  if (!amount) return std::nullopt;
  return Amount{*amount, outcome == solver::Outcome::Exhausted};
}

// Searches over fixed amounts. With a variable one, `x + d <= y + amount` would have three variables and
// leave the graph.
std::optional<ExcerptSolver::Amount> ExcerptSolver::bisect(Scenario scenario) {
  const auto ask = [&](Integer amount) {
    scenario.amount = amount;
    return inquiry.decide(pose(scenario), 2 * inquiry.first_allowance());
  };
  if (ask(scenario.reach) != solver::Verdict::Solved) return std::nullopt;
  Amount enough{scenario.reach, true};
  for (Integer too_little = 0; too_little + 1 < enough.value;) {
    constexpr Integer kGrowth = 4;
    const Integer amount = std::min(kGrowth * too_little + 1, std::midpoint(too_little, enough.value));
    const solver::Verdict verdict = ask(amount);
    if (verdict == solver::Verdict::Solved) {
      enough.value = amount;
    } else {
      too_little = amount;
      enough.least = verdict == solver::Verdict::Refuted;
    }
  }
  return enough;
}

std::optional<std::string> ExcerptSolver::find_obstacle() const {
  const Scenario whole{
      pieces_of(outline_.user_constraints, solver::all_parts(outline_.user_constraints.size()))};
  return Translated(make_excerpt(outline_, whole).model, inquiry.options.parameters).translation.obstacle;
}

}  // namespace utvpi::detail::flatzinc
