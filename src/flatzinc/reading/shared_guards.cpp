#include "flatzinc/reading/shared_guards.hpp"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "flatzinc/predicates/model_writer.hpp"
#include "flatzinc/reading/weakening.hpp"
#include "solver/support/partition.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// Null if there is none, as for floats.
const Predicate* find_implied_form(const Predicate& row) {
  if (row.mode != Mode::Equivalent) return nullptr;
  return find_predicate(row.name.substr(0, row.name.rfind("_reif")) + "_imp");
}

/// Makes each positive reified constraint half-reified. Returns, by variable, those that stay reified.
std::vector<bool> half_reify(Model& model, const Weakening& weakening) {
  std::vector<const Predicate*> implied_forms(model.predicates.size());
  std::transform(model.predicates.begin(), model.predicates.end(), implied_forms.begin(),
                 [](const Predicate* row) { return find_implied_form(*row); });
  std::vector<bool> stays(model.variables.size());
  for (const auto [variable, constraint] : weakening.loose) {
    if (weakening.polarities[variable] != Polarity::Positive) continue;
    const Predicate* implied = implied_forms[constraint->predicate];
    stays[variable] = implied == nullptr;
    if (implied == nullptr) continue;
    Constraint& definition = model.constraints[constraint - model.constraints.data()];
    definition.predicate = ModelWriter(model).index_of(*implied);
  }
  return stays;
}

/// For each variable, the one that takes its place: most often itself.
std::vector<int> find_replacements(const Weakening& weakening, const std::vector<bool>& stays) {
  solver::Partition equal_guards(stays.size());
  for (const auto [part, whole] : weakening.shared_guards) {
    if (!stays[part]) equal_guards.join(part, whole);
  }
  std::vector<int> replacements(stays.size());
  for (int variable = 0; variable < std::ssize(replacements); ++variable)
    replacements[variable] = static_cast<int>(equal_guards.root(variable));
  return replacements;
}

void replace_in_arguments(Model& model, const std::vector<int>& replacements) {
  const auto replace = [&](Slice slice) {
    for (std::uint32_t i = slice.begin; i < slice.begin + slice.size; ++i) {
      if (Value& value = model.values[i]; value.is_variable()) value.number = replacements[value.number];
    }
  };
  for (const Slice array : model.arrays) replace(array);
  for (const Constraint& constraint : model.constraints) replace(constraint.arguments);
}

/// Whether all that it says is that a Boolean implies itself.
bool is_tautology(const Arguments& arguments) {
  const auto same = [](Value a, Value b) {
    return a.is_variable() && b.is_variable() && a.number == b.number;
  };
  const Predicate& row = arguments.predicate();
  const Value control = arguments.control_boolean();
  if (row.is_conjunction && row.mode == Mode::Implied) {
    const auto parts = arguments.items(0);
    return std::all_of(parts.begin(), parts.end(), [&](Value part) { return same(part, control); });
  }
  if (row.clause == nullptr || arguments.model.bounds(control).min == 0) return false;
  const auto [positive, negative] = row.clause(arguments);
  return positive.size() == 1 && negative.size() == 1 && same(positive[0], negative[0]);
}

/// Their uses in annotations become `true`, and the other variables close ranks.
void remove_replaced(Model& model, const std::vector<int>& replacements) {
  std::vector<Value> successors;
  successors.reserve(replacements.size());
  std::vector<Variable> kept;
  for (int variable = 0; variable < std::ssize(replacements); ++variable) {
    successors.push_back(
        replacements[variable] != variable
            ? Value{Value::Kind::Bool, 1}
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
  const Weakening weakening = weaken(model, ObjectiveValue::Exact);
  const std::vector<bool> stays = half_reify(model, weakening);
  if (weakening.shared_guards.empty()) return;
  const std::vector<int> replacements = find_replacements(weakening, stays);
  replace_in_arguments(model, replacements);
  std::erase_if(model.constraints,
                [&](const Constraint& each) { return is_tautology(Arguments(model, each)); });
  remove_replaced(model, replacements);
}

}  // namespace utvpi::detail::flatzinc
