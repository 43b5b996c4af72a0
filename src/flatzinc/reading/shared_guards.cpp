#include "flatzinc/reading/shared_guards.hpp"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "flatzinc/predicates/arguments.hpp"

namespace utvpi::detail::flatzinc {
namespace {

bool is_implied_conjunction(const Predicate* predicate) {
  return predicate->is_conjunction && predicate->mode == Mode::Implied;
}

bool is_unseen(const Variable& variable) {
  return variable.introduced && variable.defined && !variable.output;
}

/// For each open Boolean that guards one constraint and has one other use, the guard's place in
/// `Model::values`. A conjunction's own guard is left out, since others are about to rely on it.
std::vector<std::optional<std::uint32_t>> find_lone_guards(const Model& model) {
  std::vector<std::size_t> uses(model.variables.size());
  std::vector<std::optional<std::uint32_t>> places(model.variables.size());
  for (const Constraint& constraint : model.constraints) {
    const Arguments arguments(model, constraint);
    arguments.for_each([&](Value value) {
      if (value.is_variable()) ++uses[value.number];
    });
    const Predicate& predicate = arguments.predicate();
    const Value guard = arguments.control_boolean();
    if (predicate.mode == Mode::Implied && !predicate.is_conjunction && guard.is_variable() &&
        model.bounds(guard) == Range{0, 1}) {
      places[guard.number] = constraint.arguments.begin + constraint.arguments.size - 1;
    }
  }
  for (std::size_t variable = 0; variable < places.size(); ++variable) {
    if (uses[variable] != 2 || !is_unseen(model.variables[variable])) places[variable].reset();
  }
  return places;
}

/// What is left of their uses becomes `true`, and the other variables close ranks.
void remove_booleans(Model& model, const std::vector<bool>& removed) {
  std::vector<Value> successors;
  std::vector<Variable> kept;
  for (std::size_t variable = 0; variable < removed.size(); ++variable) {
    successors.push_back(
        removed[variable] ? Value{Value::Kind::Bool, 1}
                          : append_value(Value::Kind::Variable, kept, std::move(model.variables[variable])));
  }
  model.variables = std::move(kept);
  const auto update = [&](Value& value) {
    if (value.is_variable()) value = successors[value.number];
  };
  for (Value& value : model.values) update(value);
  for (Output& output : model.outputs) update(output.value);
  update(model.objective);
}

}  // namespace

void share_guards(Model& model) {
  if (std::none_of(model.predicates.begin(), model.predicates.end(), is_implied_conjunction)) return;
  const auto lone_guards = find_lone_guards(model);
  std::vector<bool> replaced(model.variables.size());
  std::vector<Constraint> kept;
  for (const Constraint& constraint : model.constraints) {
    bool is_needed = !is_implied_conjunction(&model.predicate(constraint));
    const Arguments arguments(model, constraint);
    for (const Value part : is_needed ? std::span<const Value>() : arguments.items(0)) {
      const std::optional<std::uint32_t> place = part.is_variable() ? lone_guards[part.number] : std::nullopt;
      if (place) {
        model.values[*place] = arguments.control_boolean();
        replaced[part.number] = true;
      } else {
        is_needed = true;
      }
    }
    if (is_needed) kept.push_back(constraint);
  }
  model.constraints = std::move(kept);
  remove_booleans(model, replaced);
}

}  // namespace utvpi::detail::flatzinc
