#include "flatzinc/reading/shared_guards.hpp"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "flatzinc/predicates/model_writer.hpp"
#include "flatzinc/reading/lock_analysis.hpp"
#include "solver/support/partition.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// The `_imp` row of a `_reif` row. Null if there is none, as for floats.
const Predicate* find_implied_form(const Predicate& row) {
  if (row.mode != Mode::Equivalent) return nullptr;
  return find_predicate(row.name.substr(0, row.name.rfind("_reif")) + "_imp");
}

/// Makes each positive reified constraint half-reified. Returns, by variable, those that stay reified.
std::vector<bool> half_reify(Model& model, const HalfReification& half_reification) {
  std::vector<const Predicate*> implied_forms(model.predicates.size());
  std::transform(model.predicates.begin(), model.predicates.end(), implied_forms.begin(),
                 [](const Predicate* row) { return find_implied_form(*row); });
  std::vector<bool> stays_reified(model.variables.size());
  for (const auto [variable, constraint] : half_reification.postsolved) {
    if (half_reification.polarities[variable] != Polarity::Positive) continue;
    const Predicate* implied = implied_forms[constraint->predicate];
    stays_reified[variable] = implied == nullptr;
    if (implied == nullptr) continue;
    Constraint& definition = model.constraints[constraint - model.constraints.data()];
    definition.predicate = ModelWriter(model).index_of(*implied);
  }
  return stays_reified;
}

/// For each variable, the one that takes its place: most often itself.
std::vector<int> find_replacements(const HalfReification& half_reification,
                                   const std::vector<bool>& stays_reified) {
  solver::Partition equal_guards(stays_reified.size());
  for (const auto [part, whole] : half_reification.shared_guards) {
    if (!stays_reified[part]) equal_guards.join(part, whole);
  }
  std::vector<int> replacements(stays_reified.size());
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

/// Whether the constraint has become `b -> b`.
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

/// Removes the replaced variables and renumbers the others. In an annotation, a removed one becomes `true`.
void remove_replaced(Model& model, const std::vector<int>& replacements) {
  std::vector<Value> renumbered;
  renumbered.reserve(replacements.size());
  std::vector<Variable> kept;
  for (int variable = 0; variable < std::ssize(replacements); ++variable) {
    if (replacements[variable] == variable) {
      renumbered.push_back(append_value(Value::Kind::Variable, kept, std::move(model.variables[variable])));
    } else {
      renumbered.push_back(kHolds);
    }
  }
  model.variables = std::move(kept);
  const auto update = [&](Value& value) {
    if (value.is_variable()) value = renumbered[value.number];
  };
  for (Value& value : model.values) update(value);
  for (Output& output : model.outputs) update(output.value);
  update(model.objective);
}

}  // namespace

void share_guards(Model& model) {
  const HalfReification half_reification = analyse_locks(model, ObjectiveValue::Exact);
  const std::vector<bool> stays_reified = half_reify(model, half_reification);
  if (half_reification.shared_guards.empty()) return;
  const std::vector<int> replacements = find_replacements(half_reification, stays_reified);
  replace_in_arguments(model, replacements);
  std::erase_if(model.constraints,
                [&](const Constraint& each) { return is_tautology(Arguments(model, each)); });
  remove_replaced(model, replacements);
}

}  // namespace utvpi::detail::flatzinc
