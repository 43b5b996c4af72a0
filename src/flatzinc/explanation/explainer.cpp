#include "flatzinc/explanation/explainer.hpp"

#include <algorithm>

#include "flatzinc/explanation/critical_chain.hpp"
#include "flatzinc/explanation/declared_bounds.hpp"
#include "flatzinc/explanation/loads.hpp"
#include "solver/explain/conflicts.hpp"

namespace utvpi::detail::flatzinc {
namespace {

Pieces followed_by(Pieces pieces, const Pieces& more) {
  pieces.insert(pieces.end(), more.begin(), more.end());
  return pieces;
}

std::vector<Node> nodes_of(const Pieces& bounds) {
  std::vector<Node> nodes;
  for (const Piece& bound : bounds) nodes.push_back(bound.node());
  return nodes;
}

}  // namespace

bool has_assumptions(const Model& model) {
  return std::any_of(model.predicates.begin(), model.predicates.end(),
                     [](const Predicate* row) { return row->assumes; });
}

Explainer::Explainer(const Model& model, const Options& options, Listener& listener, std::int64_t refutation,
                     Result result, ResultCallback on_result)
    : listener_(listener),
      outline_(model),
      wording_(outline_),
      excerpt_solver_(outline_, options, refutation),
      result_(std::move(result)),
      on_result_(std::move(on_result)) {
  base_.kind = Explanation::Kind::Conflict;
  const std::optional<Number> cost = listener.best_cost();
  if (!cost) return;
  base_.kind = Explanation::Kind::Optimum;
  optimum_ = as_cost(model, *cost);
  if (!model.objective.is_variable() || is_float(model, model.objective)) return;
  const Node node =
      model.goal == Goal::Minimize ? plus(model.objective.number) : minus(model.objective.number);
  goal_.fixed = {Piece::bound(node, std::get<Integer>(*cost) - 1)};
}

void Explainer::publish(std::string_view message) {
  on_result_([result = result_] { return result; });
  listener_.statistic("questions", excerpt_solver_.inquiry.questions);
  listener_.progress(message);
}

void Explainer::find_core() {
  const Model& model = outline_.model;
  Scenario rest = goal_;
  std::vector<Pieces> assumptions;
  for (const Piece& piece :
       pieces_of(outline_.user_constraints, solver::all_parts(outline_.user_constraints.size()))) {
    if (piece.is_on_variable() || !model.predicate(outline_.source_of(piece)).assumes) {
      rest.fixed.push_back(piece);
      continue;
    }
    for (const Piece& row : split(model, piece)) {
      if (row.kind == Piece::Kind::Row) assumptions.push_back({row});
    }
  }
  const auto publish_core = [&](const solver::Parts& core, std::string_view message) {
    result_.core.emplace();
    for (const Piece& row : pieces_of(assumptions, core)) {
      const Value assumed = Arguments(model, outline_.source_of(row)).items(0)[row.row];
      if (assumed.is_variable() || assumed.number == 0)
        result_.core->push_back(assumed.is_variable() ? model.variables[assumed.number].name : "false");
    }
    if (optimum_ && model.objective.is_variable()) {
      const char* better = model.goal == Goal::Minimize ? " < " : " > ";
      result_.core->push_back(model.variables[model.objective.number].name + better +
                              format_number(*optimum_));
    }
    publish(message);
  };
  const solver::Parts all = solver::all_parts(assumptions.size());
  publish_core(all, "looking for a core");
  if (optimum_ && goal_.fixed.empty()) return;
  solver::Oracle oracle = excerpt_solver_.make_oracle(assumptions, std::move(rest));
  publish_core(trim(oracle, all).parts, "found a core");
}

void Explainer::add_chain(const Model& solved, const Solution& solution) {
  add_critical_chain(solved, solution, outline_, wording_, base_);
}

Explanation Explainer::describe_conflict(const solver::Parts& conflict, bool minimal) const {
  Explanation explanation = base_;
  explanation.minimal = minimal;
  const std::string opening =
      optimum_ ? "No objective better than " + format_number(*optimum_) + ": " : "No solution: ";
  const std::string claim = optimum_ ? "these constraints rule it out" : "these constraints conflict";
  explanation.summary = conflict.empty() ? opening + "the domains rule it out."
                        : minimal        ? opening + claim + ", and none of them can be left out."
                                         : opening + claim + ". The set may not be minimal.";
  bool has_unnamed = false;
  for (const std::uint32_t user_constraint : conflict) {
    explanation.culprits.push_back({wording_.user_constraint(outline_.user_constraints[user_constraint])});
    const Citation& citation = explanation.culprits.back().constraint;
    has_unnamed = has_unnamed || (citation.names.empty() && citation.location.file.empty());
  }
  if (has_unnamed)
    explanation.remarks.emplace_back(
        "With MiniZinc's --keep-paths, constraints that have no name show as whole items.");
  return explanation;
}

void Explainer::explain() {
  const auto shrunk = [this](const solver::Parts& conflict) {
    on_result_([this, conflict, result = result_]() mutable {
      result.explanation = describe_conflict(conflict, false);
      return result;
    });
    listener_.progress("a conflict of " + std::to_string(conflict.size()) + " constraints");
  };
  const solver::Parts all = solver::all_parts(outline_.user_constraints.size());
  shrunk(all);
  const std::optional<std::string> obstacle = excerpt_solver_.find_obstacle();
  if (obstacle || (optimum_ && goal_.fixed.empty())) {
    Explanation& explanation = result_.explanation.emplace(base_);
    explanation.kind = Explanation::Kind::Unexplained;
    explanation.summary =
        optimum_
            ? "No objective better than " + format_number(*optimum_) + '.'
            : "No solution, but the unconditional UTVPI constraints and the bounds can all hold together.";
    if (!optimum_) explanation.remarks = {"The conflict needs other constraints or search."};
    if (obstacle) explanation.remarks.push_back("The learning search cannot explain " + *obstacle + '.');
    return;
  }
  solver::Oracle oracle = excerpt_solver_.make_oracle(outline_.user_constraints, goal_);
  const auto [conflict, minimal] = minimise(oracle, all, shrunk);
  result_.explanation = describe_conflict(conflict, minimal);
  publish("the conflict is as small as it gets");
  add_relaxations(conflict, add_details(conflict));
  add_repair(oracle, conflict);
}

// Shrinks the MUS further, to the tasks and relations within its constraints. Returns the pieces that remain.
Pieces Explainer::add_details(const solver::Parts& conflict) {
  std::vector<Pieces> pieces;
  std::vector<std::size_t> culprit_of;
  for (std::size_t culprit = 0; culprit < conflict.size(); ++culprit) {
    for (const Piece& piece : outline_.user_constraints[conflict[culprit]]) {
      for (const Piece& row : split(outline_.model, piece)) pieces.push_back({row});
    }
    culprit_of.resize(pieces.size(), culprit);
  }
  solver::Parts kept = solver::all_parts(pieces.size());
  if (pieces.size() > conflict.size()) {
    solver::Oracle oracle = excerpt_solver_.make_oracle(pieces, goal_);
    kept = trim(oracle, std::move(kept)).parts;
  }
  std::vector<Pieces> by_culprit(conflict.size());
  for (const std::uint32_t piece : kept) by_culprit[culprit_of[piece]].push_back(pieces[piece].front());
  Pieces needed = followed_by(goal_.fixed, pieces_of(pieces, kept));
  const std::map<std::uint32_t, Load> loads = measure_loads(make_excerpt(outline_, {needed}));
  for (std::size_t culprit = 0; culprit < conflict.size(); ++culprit)
    result_.explanation->culprits[culprit] =
        wording_.culprit(outline_.user_constraints[conflict[culprit]], by_culprit[culprit], loads);
  publish("narrowed the conflict to " + std::to_string(kept.size()) + " parts");
  return needed;
}

Explanation::Advice& Explainer::advice_on(const Pieces& loosened) {
  const bool widens = std::any_of(loosened.begin(), loosened.end(),
                                  [&](const Piece& each) { return narrows_domain(outline_.model, each); });
  return widens ? result_.explanation->tentative : result_.explanation->advice;
}

void Explainer::add_relaxations(const solver::Parts& conflict, const Pieces& needed) {
  const DeclaredBounds declared(outline_);
  const std::vector<Pieces>& groups = declared.groups;
  const solver::Parts all_groups = solver::all_parts(groups.size());
  solver::Oracle oracle = excerpt_solver_.make_oracle(
      groups, {.fixed = needed, .widened = nodes_of(pieces_of(groups, all_groups)), .reach = declared.reach});
  const solver::Parts bounds = find_needed(oracle, all_groups);
  for (const std::uint32_t group : bounds)
    result_.explanation->bounds.push_back(wording_.declared_bound(groups[group]));
  const auto is_origin = [&](std::uint32_t group) {
    return groups[group][0].negated && groups[group][0].limit == 0;
  };
  if (!std::all_of(bounds.begin(), bounds.end(), is_origin))
    result_.explanation->remarks.emplace_back(
        "MiniZinc turns a constraint on one variable into its domain. With its -g, that shows under its own "
        "name.");
  publish("found the bounds that take part");

  // The candidates for relaxing: upper bounds, then the constraints with the fewest inequalities, then lower
  // bounds other than 0.
  struct Candidate {
    const Pieces* pieces;
    std::optional<std::uint32_t> user_constraint;
  };
  std::vector<Candidate> candidates;
  for (const std::uint32_t user_constraint : conflict) {
    const Pieces& pieces = outline_.user_constraints[user_constraint];
    if (std::all_of(pieces.begin(), pieces.end(),
                    [&](const Piece& each) { return is_inequality(outline_.model, each); }))
      candidates.push_back({&pieces, user_constraint});
  }
  std::stable_sort(candidates.begin(), candidates.end(), [](const Candidate& a, const Candidate& b) {
    return a.pieces->size() < b.pieces->size();
  });
  for (const std::uint32_t group : bounds) {
    if (!is_origin(group))
      candidates.insert(groups[group].front().negated ? candidates.end() : candidates.begin(),
                        {&groups[group], {}});
  }
  constexpr std::size_t kMostRelaxations = 5;
  const std::int64_t deadline = excerpt_solver_.inquiry.spent + excerpt_solver_.inquiry.budget();
  std::size_t found = 0;
  for (const auto& [pieces, user_constraint] : candidates) {
    if (excerpt_solver_.inquiry.spent > deadline || found == kMostRelaxations) break;
    const solver::Parts others =
        solver::without(solver::all_parts(outline_.user_constraints.size()),
                        user_constraint ? solver::Parts{*user_constraint} : solver::Parts());
    const auto amount = excerpt_solver_.find_amount(
        {.fixed = followed_by(goal_.fixed, pieces_of(outline_.user_constraints, others)),
         .relaxed = *pieces,
         .widened = user_constraint ? std::vector<Node>() : nodes_of(*pieces),
         .reach = declared.reach});
    if (!amount) continue;
    ++found;
    advice_on(*pieces).relaxations.push_back(
        {user_constraint ? wording_.user_constraint(*pieces) : wording_.declared_bound(*pieces),
         amount->value, amount->least});
    publish("found a relaxation");
  }
}

void Explainer::add_repair(solver::Oracle& oracle, const solver::Parts& conflict) {
  const std::optional<solver::Repair> repair =
      find_repair(oracle, solver::all_parts(outline_.user_constraints.size()), conflict);
  if (!repair) return publish("found no repair");
  Explanation::Advice& advice = advice_on(pieces_of(outline_.user_constraints, repair->dropped));
  for (const std::uint32_t user_constraint : repair->dropped)
    advice.repair.push_back(wording_.user_constraint(outline_.user_constraints[user_constraint]));
  if (!repair->smallest)
    result_.explanation->remarks.emplace_back("It may be enough to drop fewer constraints.");
  publish("found a repair");
}

}  // namespace utvpi::detail::flatzinc
