#include "flatzinc/backends/graph/diagnosis.hpp"

#include <algorithm>
#include <unordered_set>

#include "engine/conflict.hpp"
#include "flatzinc/backends/graph/translate.hpp"
#include "flatzinc/predicates/shape.hpp"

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

void add_bound_facts(const Model& model, std::vector<Fact>& facts) {
  for (Node node = 0; node < 2 * model.variables.size(); ++node) {
    const Variable& variable = model.variables[variable_of(node)];
    // The range that a search gives to an unbounded variable is no reason.
    if (variable.is_integral() && !variable.unbounded)
      facts.push_back({domain_bound(model, node), Origin::Domain});
  }
}

/// The index of the first fact of the same constraint. A row counts as a constraint of its own.
ConstraintId group_of(const std::vector<Fact>& facts, std::size_t index) {
  const Fact& fact = facts[index];
  return fact.origin == Origin::Equality || fact.origin == Origin::Implied ? index - fact.row : index;
}

/// How often a fact's negative term is the next one's positive term, as in a + 1 <= b, b + 2 <= c.
std::size_t count_forward_steps(const std::vector<Fact>& cycle) {
  std::size_t count = 0;
  for (std::size_t step = 0; step + 1 < cycle.size(); ++step) {
    const Inequality& next = cycle[step + 1].inequality;
    for (const Node node : {cycle[step].inequality.p, cycle[step].inequality.q}) {
      count +=
          node != kNoNode && is_minus(node) && (opposite(node) == next.p || opposite(node) == next.q) ? 1 : 0;
    }
  }
  return count;
}

/// Reverses the cycle if more precedences then read forwards. A cycle with no bound in it is rotated to start
/// at the constraint that comes first in the model.
void orient(std::vector<Fact>& cycle) {
  std::vector<Fact> reversed(cycle.rbegin(), cycle.rend());
  if (count_forward_steps(reversed) > count_forward_steps(cycle)) cycle.swap(reversed);
  if (std::any_of(cycle.begin(), cycle.end(), [](const Fact& fact) { return fact.inequality.q == kNoNode; }))
    return;
  const auto earlier = [](const Fact& a, const Fact& b) {
    return std::pair(a.constraint, a.row) < std::pair(b.constraint, b.row);
  };
  std::rotate(cycle.begin(), std::min_element(cycle.begin(), cycle.end(), earlier), cycle.end());
}

/// If the records conflict, a negative closed walk whose set of ids is minimal.
std::optional<engine::Walk> find_conflict(const Model& model, const std::vector<engine::Record>& records) {
  engine::System system;
  system.grow_to(2 * model.variables.size());
  for (const engine::Record& record : records) system.record(record);
  std::vector<Wide> potential;
  engine::Walk walk;
  if (system.load_wide(0, potential, &walk) == Status::Feasible) return std::nullopt;
  return engine::irreducible_walk(engine::records_named_in(walk, records));
}

/// Finds which inequalities of an irreducible set of constraints make up the cycle.
Diagnosis trace_cycle(const Model& model, const std::vector<Fact>& facts, const engine::Walk& among_groups) {
  std::unordered_set<ConstraintId> wanted;
  for (const engine::Record& record : among_groups) wanted.insert(record.id);
  std::vector<engine::Record> records;
  for (std::size_t index = 0; index < facts.size(); ++index) {
    if (facts[index].inequality.p != kNoNode && wanted.contains(group_of(facts, index))) {
      records.push_back(record_of(facts[index].inequality, index));
    }
  }
  const engine::Walk walk = find_conflict(model, records).value();
  Diagnosis diagnosis{{}, engine::shortfall_of(walk)};
  for (const ConstraintId id : engine::summarise(walk).ids) diagnosis.cycle.push_back(facts[id]);
  orient(diagnosis.cycle);
  return diagnosis;
}

}  // namespace

std::optional<Diagnosis> diagnose(const Model& model) {
  std::vector<Fact> facts = constraint_facts(model);
  std::vector<engine::Record> records;
  std::size_t loaded = 0;
  for (const Origin origin : {Origin::Stated, Origin::Domain}) {
    if (origin == Origin::Domain) add_bound_facts(model, facts);
    if (loaded == facts.size()) continue;
    for (; loaded < facts.size(); ++loaded) {
      const Inequality& inequality = facts[loaded].inequality;
      if (inequality.p != kNoNode) {
        records.push_back(record_of(inequality, group_of(facts, loaded)));
      } else if (inequality.d < 0) {
        return Diagnosis{{facts[loaded]}, -inequality.d};
      }
    }
    if (const auto walk = find_conflict(model, records)) return trace_cycle(model, facts, *walk);
  }
  return std::nullopt;
}

}  // namespace utvpi::detail::flatzinc::graph_only
