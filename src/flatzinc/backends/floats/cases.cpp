#include "flatzinc/backends/floats/cases.hpp"

#include "flatzinc/backends/side_search.hpp"
#include "flatzinc/backends/width.hpp"
#include "flatzinc/predicates/model_writer.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// A relaxation that is quick to search: the constraints that tie a Boolean to other Booleans or to integers.
Model logic_of(const Model& model) {
  const auto has_type = [&](Value value, Variable::Type type) {
    return value.is_variable() && model.variables[value.number].type == type;
  };
  // What holds within the range of an open integer need not hold for all its values.
  const auto is_beyond_logic = [&](Value value) {
    return has_type(value, Variable::Type::Set) ||
           (value.is_variable() && is_open(model.variables[value.number]));
  };
  Model logic = model;
  ModelWriter(logic).erase_if([&](const Constraint& constraint) {
    const Arguments arguments(model, constraint);
    const Predicate& row = arguments.predicate();
    return takes_floats(row) || row.resource != nullptr || row.on_times || arguments.any(is_beyond_logic) ||
           !arguments.any([&](Value value) { return has_type(value, Variable::Type::Bool); });
  });
  for (Variable& variable : logic.variables) {
    if (!variable.is_integral()) variable = {.domain = {{0, 0}}, .name = {}, .annotations = {}};
  }
  return logic;
}

Value control_of(const FloatRow& row) { return row.control.value_or(kHolds); }

/// The logic, where for some variable no case holds.
Model with_a_gap(Model logic, const FloatCases& cases) {
  ModelWriter writer(logic);
  ValueList gaps;
  for (const auto& [variable, rows] : cases) {
    gaps.push_back(writer.boolean());
    for (const FloatRow& row : rows)
      writer.post("bool_clause", {writer.array({}), writer.array({gaps.back(), control_of(row)})});
  }
  writer.post("bool_clause", {writer.array(gaps), writer.array({})});
  return logic;
}

}  // namespace

void keep_complete_cases(const Model& model, FloatCases& cases) {
  constexpr int kMostSearches = 8;
  if (cases.empty()) return;
  const Model logic = logic_of(model);
  for (int search = 0; search < kMostSearches && !cases.empty(); ++search) {
    Model question = with_a_gap(logic, cases);
    const SideAnswer answer = search_aside(question, 10'000 + 100 * std::ssize(question.variables));
    if (answer.is_refuted) return;
    if (!answer.solution) break;
    const auto holds = [&](const FloatRow& row) {
      return answer.solution->integers[control_of(row).number] != 0;
    };
    std::erase_if(cases, [&](const auto& each) { return std::ranges::none_of(each.second, holds); });
  }
  cases.clear();
}

}  // namespace utvpi::detail::flatzinc
