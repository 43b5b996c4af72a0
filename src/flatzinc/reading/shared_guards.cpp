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

/// An annotation may be a name, by which an explanation would call it.
bool is_unseen(const Variable& variable) {
  return variable.introduced && variable.defined && !variable.output && variable.annotations.size == 0;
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

}  // namespace

void share_guards(Model& model) {
  if (std::none_of(model.predicates.begin(), model.predicates.end(), is_implied_conjunction)) return;
  const auto lone_guards = find_lone_guards(model);
  std::vector<Constraint> kept;
  for (const Constraint& constraint : model.constraints) {
    if (!is_implied_conjunction(&model.predicate(constraint))) {
      kept.push_back(constraint);
      continue;
    }
    const Arguments arguments(model, constraint);
    const Slice parts = model.arrays[arguments[0].number];
    std::uint32_t shared = 0;
    for (Value& part : std::span(model.values).subspan(parts.begin, parts.size)) {
      const std::optional<std::uint32_t> place = part.is_variable() ? lone_guards[part.number] : std::nullopt;
      if (!place) continue;
      model.values[*place] = arguments.control_boolean();
      model.variables[part.number].domain = {{0, 0}};
      part = {Value::Kind::Bool, 1};
      ++shared;
    }
    if (shared < parts.size) kept.push_back(constraint);
  }
  model.constraints = std::move(kept);
}

}  // namespace utvpi::detail::flatzinc
