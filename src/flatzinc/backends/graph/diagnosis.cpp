#include "flatzinc/backends/graph/diagnosis.hpp"

#include <algorithm>
#include <unordered_set>

#include "flatzinc/backends/graph/translate.hpp"
#include "flatzinc/routing/shape.hpp"

namespace utvpi::detail::flatzinc::graph_only {
namespace {

using Origin = Fact::Origin;

std::vector<Fact> constraint_facts(const Model& model) {
  std::vector<Fact> facts;
  ShapeReader reader(model);
  Shape shape;
  for (std::uint32_t index = 0; index < model.constraints.size(); ++index) {
    if (!reader.read(model.constraints[index], shape) || shape.mode != Mode::Always) continue;
    Origin origin = shape.inequalities.size() > 1 ? Origin::Row : Origin::Stated;
    if (shape.equality) origin = Origin::Equality;
    if (!shape.exact) origin = Origin::Implied;
    for (std::uint32_t row = 0; row < shape.inequalities.size(); ++row) {
      facts.push_back({shape.inequalities[row], origin, index, row});
    }
  }
  return facts;
}

void add_bound_facts(const Model& model, Origin origin, std::vector<Fact>& facts) {
  for (Node node = 0; node < 2 * model.variables.size(); ++node) {
    const Variable& variable = model.variables[variable_of(node)];
    if (!is_integral(variable)) continue;
    const Inequality bound = domain_bound(model, node);
    const bool is_limit = variable.unbounded && bound.d >= kIntegerLimit;
    if (is_limit == (origin == Origin::Limit)) facts.push_back({bound, origin});
  }
}

/// The index of the first fact of the same constraint. A row counts as a constraint of its own.
ConstraintId group_of(const std::vector<Fact>& facts, std::size_t index) {
  const Fact& fact = facts[index];
  return fact.origin == Origin::Equality || fact.origin == Origin::Implied ? index - fact.row : index;
}

/// How often a fact's negative term is the next one's positive term, as in a + 1 <= b, b + 2 <= c.
std::size_t forward_links(const std::vector<Fact>& cycle) {
  std::size_t links = 0;
  for (std::size_t step = 0; step + 1 < cycle.size(); ++step) {
    const Inequality& next = cycle[step + 1].inequality;
    for (const Node node : {cycle[step].inequality.p, cycle[step].inequality.q}) {
      links +=
          node != kNoNode && is_minus(node) && (opposite(node) == next.p || opposite(node) == next.q) ? 1 : 0;
    }
  }
  return links;
}

/// Makes precedences read forwards, and starts a cycle with no bound in it where the model does.
void orient(std::vector<Fact>& cycle) {
  std::vector<Fact> reversed(cycle.rbegin(), cycle.rend());
  if (forward_links(reversed) > forward_links(cycle)) cycle.swap(reversed);
  if (std::any_of(cycle.begin(), cycle.end(), [](const Fact& fact) { return fact.inequality.q == kNoNode; }))
    return;
  const auto earlier = [](const Fact& a, const Fact& b) {
    return std::pair(a.constraint, a.row) < std::pair(b.constraint, b.row);
  };
  std::rotate(cycle.begin(), std::min_element(cycle.begin(), cycle.end(), earlier), cycle.end());
}

/// Finds which inequalities of an irreducible set of constraints make up the cycle.
Diagnosis trace_cycle(const Model& model, const std::vector<Fact>& facts,
                      const std::vector<ConstraintId>& groups) {
  const std::unordered_set<ConstraintId> wanted(groups.begin(), groups.end());
  std::vector<utvpi::Constraint> constraints;
  std::vector<ConstraintId> ids;
  for (std::size_t index = 0; index < facts.size(); ++index) {
    if (!wanted.contains(group_of(facts, index))) continue;
    constraints.push_back(constraint_of(facts[index].inequality));
    ids.push_back(index);
  }
  Engine engine(Algorithm::IncLaMu);
  engine.add_variables(model.variables.size());
  static_cast<void>(engine.add_all(constraints, ids));
  const Conflict conflict = engine.conflict(Explanation::Irreducible);
  Diagnosis diagnosis{{}, conflict.shortfall};
  for (const ConstraintId id : conflict.ids) diagnosis.cycle.push_back(facts[id]);
  orient(diagnosis.cycle);
  return diagnosis;
}

}  // namespace

std::optional<Diagnosis> diagnose(const Model& model) {
  Engine engine(Algorithm::IncLaMu);
  engine.add_variables(model.variables.size());
  std::vector<Fact> facts = constraint_facts(model);
  std::size_t loaded = 0;
  const auto load_new_facts = [&] {
    std::vector<utvpi::Constraint> constraints;
    std::vector<ConstraintId> ids;
    for (; loaded < facts.size(); ++loaded) {
      constraints.push_back(constraint_of(facts[loaded].inequality));
      ids.push_back(group_of(facts, loaded));
    }
    return constraints.empty() || engine.add_all(constraints, ids) == Status::Feasible;
  };
  bool feasible = load_new_facts();
  for (const Origin origin : {Origin::Domain, Origin::Limit}) {
    if (!feasible) break;
    add_bound_facts(model, origin, facts);
    feasible = load_new_facts();
  }
  if (feasible) return std::nullopt;
  return trace_cycle(model, facts, engine.conflict(Explanation::Irreducible).ids);
}

}  // namespace utvpi::detail::flatzinc::graph_only
