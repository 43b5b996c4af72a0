#include "flatzinc/explanation/declared_bounds.hpp"

#include <map>
#include <tuple>

namespace utvpi::detail::flatzinc {
namespace {

/// Whether the constraint keeps its meaning if the domains of its variables grow.
bool takes_any_range(const Arguments& arguments) {
  const Predicate& row = arguments.predicate();
  return linear_count(arguments) || row.resource != nullptr || row.extremum != nullptr || row.on_times ||
         row.is_total == always_total || row.mode != Mode::Always;
}

// Marks the variables that are indices or labels. Their bounds cannot be relaxed, since the model's arrays
// end there.
std::vector<bool> find_indices(const Outline& outline) {
  const Model& model = outline.model;
  std::vector<bool> indices(model.variables.size());
  const auto mark = [&](const Constraint& constraint) {
    Arguments(model, constraint).for_each([&](Value value) {
      if (value.is_variable() && model.variables[value.number].type == Variable::Type::Int)
        indices[value.number] = true;
    });
  };
  for (const Constraint& constraint : model.constraints) {
    if (!takes_any_range({model, constraint})) mark(constraint);
  }
  const Definitions& definitions = outline.definitions;
  for (auto next = definitions.order.rbegin(); next != definitions.order.rend(); ++next) {
    if (indices[*next]) mark(model.constraints[*definitions.of(*next)]);
  }
  return indices;
}

}  // namespace

DeclaredBounds::DeclaredBounds(const Outline& outline) {
  const Model& model = outline.model;
  const std::vector<bool> indices = find_indices(outline);
  std::map<std::tuple<bool, std::string, Integer>, Pieces> by_declaration;
  for (std::uint32_t index = 0; index < model.variables.size(); ++index) {
    const Variable& variable = model.variables[index];
    if (variable.type != Variable::Type::Int || variable.unbounded) continue;
    const Range range = outline.definitions.declared.by_variable[index];
    reach = std::max(reach, magnitude(range));
    if (indices[index] || outline.definitions.claimed(index) || range == Range{0, 1}) continue;
    for (const Piece& bound : {Piece::bound(plus(index), range.max), Piece::bound(minus(index), -range.min)})
      by_declaration[{bound.negated, outline.names.declaration(index), bound.limit}].push_back(bound);
  }
  for (auto& [declaration, group] : by_declaration) groups.push_back(std::move(group));
  for (const Constraint& constraint : model.constraints)
    Arguments(model, constraint).for_each([&](Value value) {
      reach = std::max(reach, magnitude_of_literal(model, value));
    });
  constexpr Integer kMargin = 8;
  reach = kMargin * std::min(reach, widest_value(model) / (2 * kMargin));
}

}  // namespace utvpi::detail::flatzinc
