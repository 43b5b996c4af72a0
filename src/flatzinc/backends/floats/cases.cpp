#include "flatzinc/backends/floats/cases.hpp"

#include "flatzinc/backends/floats/observability.hpp"
#include "flatzinc/backends/side_search.hpp"
#include "flatzinc/backends/width.hpp"
#include "flatzinc/predicates/model_writer.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// A relaxation that is quick to search: the constraints on a Boolean, on an integer with two
/// values, or on the index of a lookup of floats.
Model logic_of(const FloatUses& uses) {
  const Model& model = uses.model;
  std::vector<bool> is_index(model.variables.size());
  for (const FloatUse& use : uses.all) {
    const Value index = use.function.integer;
    if (use.function.operation == FloatOperation::Element && index.is_variable())
      is_index[index.number] = true;
  }
  const auto is_logical = [&](Value value) {
    if (!value.is_variable() || !model.variables[value.number].is_integral()) return false;
    const Range range = model.bounds(value);
    return is_index[value.number] || range.max <= range.min + 1;
  };
  // What holds within the range of an open integer need not hold for all its values.
  const auto is_beyond_logic = [&](Value value) {
    if (!value.is_variable()) return false;
    const Variable& variable = model.variables[value.number];
    return variable.type == Variable::Type::Set || is_open(variable);
  };
  Model logic = model;
  ModelWriter(logic).erase_if([&](const Constraint& constraint) {
    const Arguments arguments(model, constraint);
    const Predicate& row = arguments.predicate();
    return takes_floats(row) || row.resource != nullptr || row.on_times || arguments.any(is_beyond_logic) ||
           !arguments.any(is_logical);
  });
  for (Variable& variable : logic.variables) {
    if (!variable.is_integral()) variable = {.domain = {{0, 0}}, .name = {}, .annotations = {}};
  }
  return logic;
}

Value control_of(const FloatRow& row) { return row.control.value_or(kHolds); }

/// Adds a Boolean for each candidate, which implies that no case holds and `matters` does.
ValueList add_gaps(Model& question, const std::vector<FloatNode>& candidates, const ValueList& matters) {
  ModelWriter writer(question);
  ValueList gaps;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    const Value gap = gaps.emplace_back(writer.boolean());
    writer.post("bool_le", {gap, matters[i]});
    for (const FloatRow& row : candidates[i].thresholds)
      writer.post("bool_clause", {writer.array({}), writer.array({gap, control_of(row)})});
  }
  return gaps;
}

/// Which candidates have no gap in any solution of the logic. Each search that finds some rules those out.
std::vector<bool> find_gapless(Model logic, const std::vector<FloatNode>& candidates,
                               const ValueList& matters) {
  constexpr int kMostSearches = 8;
  const ValueList gaps = add_gaps(logic, candidates, matters);
  std::vector<bool> is_gapless(candidates.size(), true);
  for (int search = 0; search < kMostSearches; ++search) {
    ValueList undecided;
    for (std::size_t i = 0; i < gaps.size(); ++i) {
      if (is_gapless[i]) undecided.push_back(gaps[i]);
    }
    if (undecided.empty()) break;
    Model question = logic;
    ModelWriter writer(question);
    writer.post("bool_clause", {writer.array(undecided), writer.array({})});
    const SideAnswer answer = search_aside(question, 10'000 + 100 * std::ssize(question.variables));
    if (answer.is_refuted) return is_gapless;
    if (!answer.solution) break;
    const auto holds = [&](Value boolean) {
      return !boolean.is_variable() || answer.solution->integers[boolean.number] != 0;
    };
    for (std::size_t i = 0; i < gaps.size(); ++i) {
      const bool has_case = std::ranges::any_of(candidates[i].thresholds, holds, control_of);
      if (!has_case && holds(matters[i])) is_gapless[i] = false;
    }
  }
  return std::vector<bool>(candidates.size(), false);
}

}  // namespace

std::vector<bool> always_has_case(const Model& model, const std::vector<FloatNode>& candidates) {
  return find_gapless(logic_of({model}), candidates, ValueList(candidates.size(), kHolds));
}

std::vector<FloatNode> find_complete_cases(const FloatUses& uses, std::vector<FloatNode> candidates,
                                           bool keeps_all) {
  std::vector<FloatNode> complete;
  if (candidates.empty()) return complete;
  Model logic = logic_of(uses);
  const std::vector<bool> has_case = find_gapless(logic, candidates, ValueList(candidates.size(), kHolds));
  std::vector<FloatNode> partial;
  for (std::size_t i = 0; i < candidates.size(); ++i)
    (has_case[i] ? complete : partial).push_back(std::move(candidates[i]));
  if (partial.empty()) return complete;

  Observability observability(uses, logic, keeps_all);
  ValueList matters;
  for (const FloatNode& node : partial) matters.push_back(observability.may_be_observed(node.variable()));
  const std::vector<bool> has_case_if_observed = find_gapless(std::move(logic), partial, matters);
  for (std::size_t i = 0; i < partial.size(); ++i) {
    if (!has_case_if_observed[i]) continue;
    const auto [min, max] = uses.declared[partial[i].variable()];
    partial[i].idle_value = std::clamp(0.0, min, max);
    complete.push_back(std::move(partial[i]));
  }
  return complete;
}

}  // namespace utvpi::detail::flatzinc
