#include "flatzinc/backends/graph/direct.hpp"

#include <algorithm>
#include <stdexcept>

#include "engine/batch.hpp"
#include "flatzinc/backends/graph/translate.hpp"
#include "flatzinc/predicates/shape.hpp"

namespace utvpi::detail::flatzinc::graph_only {
namespace {

using Inequalities = std::vector<Inequality>;
using MaybeSolution = std::optional<std::vector<Integer>>;

/// The signed variable to maximise.
std::optional<Node> gain_of(const Model& model) {
  if (model.goal == Goal::Satisfy || !model.objective.is_variable()) return std::nullopt;
  return model.goal == Goal::Maximize ? plus(model.objective.number) : minus(model.objective.number);
}

void expect_reached(bool feasible) {
  if (!feasible) throw std::logic_error("internal error: a bound is not reached");
}

// The graph's bounds are tight: some solution attains each. So the objective is fixed at its bound, with no
// search.
MaybeSolution solve_incrementally(engine::System& system, std::optional<Node> gain) {
  if (system.load(0) != Status::Feasible) return std::nullopt;
  if (gain) {
    const Weight best = floor_half(system.distance(opposite(*gain), *gain));
    system.record(record_of({opposite(*gain), kNoNode, -best}));
    expect_reached(system.insert_newest());
  }
  return integer_solution(system.graph(), system.potential());
}

// The same steps in 128 bits, each with a pass over the whole graph.
MaybeSolution solve_wide(engine::System& system, std::optional<Node> gain) {
  std::vector<Wide> potential;
  if (system.load_wide(0, potential) != Status::Feasible) return std::nullopt;
  if (gain) {
    constexpr Wide kBeyondAnyPath = Wide{1} << 100;
    const Wide origin = potential[opposite(*gain)] -= kBeyondAnyPath;
    settle(system.graph(), potential);
    const auto best = static_cast<Weight>((potential[*gain] - origin) >> 1);
    system.record(record_of({opposite(*gain), kNoNode, -best}));
    expect_reached(system.load_wide(system.records().size() - 1, potential) == Status::Feasible);
  }
  return integer_solution(system.graph(), potential);
}

MaybeSolution solve_graph(const Model& model, const Inequalities& inequalities) {
  engine::System system;
  system.grow_to(2 * model.variables.size());
  system.reserve_records(inequalities.size() + 1);
  Wide heaviest = 0;
  for (const Inequality& inequality : inequalities) {
    if (inequality.p == kNoNode && inequality.d < 0) return std::nullopt;
    if (inequality.p == kNoNode) continue;
    system.record(record_of(inequality));
    const Wide weight = system.records().back().inequality.d;
    heaviest = std::max({heaviest, weight, -weight});
  }
  const bool paths_fit = heaviest * system.node_count() <= engine::kLongestPath;
  return paths_fit ? solve_incrementally(system, gain_of(model)) : solve_wide(system, gain_of(model));
}

/// All that the model says, domains included.
std::optional<Inequalities> whole_model_as_graph(const Model& model) {
  const auto is_interval = [](const Variable& variable) {
    return variable.is_integral() && variable.domain.size() == 1;
  };
  if (model.empty_domain || (model.goal != Goal::Satisfy && model.objective.kind == Value::Kind::Float) ||
      !std::all_of(model.variables.begin(), model.variables.end(), is_interval)) {
    return std::nullopt;
  }
  Inequalities constraints;
  constraints.reserve(model.constraints.size() + 2 * model.variables.size());
  ShapeReader reader(model);
  Shape shape;
  for (const Constraint& constraint : model.constraints) {
    if (!reader.read(constraint, shape) || shape.mode != Mode::Always || !shape.exact) return std::nullopt;
    constraints.insert(constraints.end(), shape.inequalities.begin(), shape.inequalities.end());
  }
  for (Node node = 0; node < 2 * model.variables.size(); ++node) {
    constraints.push_back(domain_bound(model, node));
  }
  return constraints;
}

}  // namespace

bool is_graph(const Model& model) { return whole_model_as_graph(model).has_value(); }

std::optional<Outcome> solve_directly(const Model& model, Listener& listener) {
  const auto constraints = whole_model_as_graph(model);
  if (!constraints) return std::nullopt;
  listener.start_search(kSearchName);
  listener.statistic("routed", std::ssize(model.constraints));
  MaybeSolution values = solve_graph(model, *constraints);
  if (!values) return Outcome::Exhausted;
  listener.solution({.integers = std::move(*values), .finder = "the graph"});
  return model.goal == Goal::Satisfy ? Outcome::Stopped : Outcome::Exhausted;
}

}  // namespace utvpi::detail::flatzinc::graph_only
