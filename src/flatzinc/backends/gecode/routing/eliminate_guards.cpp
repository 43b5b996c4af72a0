// Resolves away the Booleans that only connect an inequality to a binary clause, so that clones need not copy
// them.
#include <array>
#include <optional>

#include "flatzinc/backends/gecode/routing/routing.hpp"
#include "flatzinc/predicates/arguments.hpp"

namespace utvpi::detail::flatzinc {
namespace {

void count_uses(const Model& model, Slice values, std::vector<std::uint32_t>& uses) {
  for (const Value value : model.items(values)) {
    if (value.is_variable()) ++uses[value.number];
    if (value.kind == Value::Kind::Array) count_uses(model, model.arrays[value.number], uses);
    if (value.kind == Value::Kind::Call) count_uses(model, model.calls[value.number].arguments, uses);
  }
}

std::optional<std::array<Guard, 2>> as_binary_clause(const Model& model, const Constraint& constraint) {
  const Arguments arguments(model, constraint);
  if (arguments.predicate().clause == nullptr || model.bounds(arguments.control_boolean()).min == 0)
    return std::nullopt;
  const auto [positive, negative] = arguments.predicate().clause(arguments);
  if (positive.size() + negative.size() != 2) return std::nullopt;
  std::array<Guard, 2> clause{};
  for (std::size_t i = 0; i < 2; ++i) {
    const Value value = i < positive.size() ? positive[i] : negative[i - positive.size()];
    if (!value.is_variable()) return std::nullopt;
    clause[i] = i < positive.size() ? plus(value.number) : minus(value.number);
  }
  return clause;
}

}  // namespace

void eliminate_guards(const Model& model, Routing& routing) {
  std::vector<std::uint32_t> uses(model.variables.size());
  for (const Constraint& constraint : model.constraints) count_uses(model, constraint.arguments, uses);
  count_uses(model, model.solve_annotations, uses);
  if (model.objective.is_variable()) ++uses[model.objective.number];

  constexpr std::size_t kNone = SIZE_MAX;
  constexpr std::size_t kSeveral = SIZE_MAX - 1;
  std::vector<Conditional>& conditional = routing.conditional;
  std::vector<std::size_t> guarded(2 * model.variables.size(), kNone);
  for (std::size_t i = 0; i < conditional.size(); ++i) {
    std::size_t& slot = guarded[conditional[i].guard];
    slot = slot == kNone ? i : kSeveral;
  }
  const auto can_eliminate = [&](Guard guard) {
    const Variable& variable = model.variables[variable_of(guard)];
    return guarded[guard] < kSeveral && uses[variable_of(guard)] == 2 && variable.introduced &&
           !variable.output;
  };

  for (std::size_t index = 0; index < model.constraints.size(); ++index) {
    const auto clause = as_binary_clause(model, model.constraints[index]);
    if (!clause) continue;
    auto [guard, other] = *clause;
    if (!can_eliminate(guard)) std::swap(guard, other);
    if (!can_eliminate(guard)) continue;
    routing.replaced[index] = true;
    routing.eliminated[variable_of(guard)] = true;
    Conditional& guarded_arc = conditional[guarded[guard]];
    if (can_eliminate(other)) {
      routing.eliminated[variable_of(other)] = true;
      routing.either.emplace_back(guarded_arc.inequality, conditional[guarded[other]].inequality);
    } else {
      guarded_arc = {guarded_arc.inequality, opposite(other), false};
    }
  }
  std::erase_if(conditional,
                [&](const Conditional& each) { return routing.eliminated[variable_of(each.guard)]; });
}

}  // namespace utvpi::detail::flatzinc
