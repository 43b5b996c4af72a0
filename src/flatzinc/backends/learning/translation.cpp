#include "flatzinc/backends/learning/translation.hpp"

#include <algorithm>

#include "flatzinc/backends/learning/guidance.hpp"
#include "flatzinc/defines_var.hpp"
#include "flatzinc/ranges.hpp"
#include "solver/encodings/model_encoding.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// Whether the constraint only says what the views of its two variables do.
bool is_alias(const Modelling& m) {
  const Tie tie = m.predicate().tie;
  return tie != Tie::None && m.view(0) == (tie == Tie::Same ? m.view(1) : -m.view(1) + 1);
}

/// Returns false if the solver has no form of it.
bool state_constraint(const Modelling& m, LinearReader& reader) {
  if (is_alias(m)) return true;
  if (const std::optional<int> count = linear_count(m)) {
    for (int which = 0; which < *count; ++which) m.linear(reader.read(m, which));
    return true;
  }
  if (m.predicate().solver != nullptr) m.predicate().solver(m);
  return m.predicate().solver != nullptr;
}

void note_obstacle(const Model& model, const Constraint& constraint, const char* cause, Translation& result) {
  result.obstacle =
      describe(model, constraint) + (cause == nullptr ? "" : std::string(", in which ") + cause);
  result.refused = &constraint;
}

/// Returns, for each FlatZinc constraint, how many the solver's model had once it was stated.
std::vector<std::uint32_t> state_constraints(const Model& model, Translation& result) {
  solver::Model& stated = result.stated;
  ModellingTarget target{stated, result.variables};
  LinearReader reader(model);
  std::vector<std::uint32_t> ends;
  ends.reserve(model.constraints.size());
  for (const Constraint& constraint : model.constraints) {
    // Once domains contradict each other, a view may lie anywhere, and the answer is known.
    if (stated.infeasible || result.obstacle) break;
    const Modelling m(model, constraint, target);
    try {
      if (!state_constraint(m, reader)) note_obstacle(model, constraint, nullptr, result);
    } catch (const solver::TooLarge& error) {
      note_obstacle(model, constraint, error.what(), result);
    }
    const std::optional<int> defined =
        m.main_constraints() == 1 ? claimed_variable(model, constraint) : std::nullopt;
    if (defined) stated.define_by_last(variable_of(result.variables.views[*defined].node));
    ends.push_back(stated.constraint_count());
  }
  return ends;
}

std::vector<Node> find_projection(const Model& model, const SolverVariables& variables) {
  std::vector<Node> projection;
  for (int variable = 0; variable < std::ssize(model.variables); ++variable) {
    if (model.variables[variable].output)
      for_each_node(variables, variable, [&](Node node) { projection.push_back(plus(variable_of(node))); });
  }
  std::sort(projection.begin(), projection.end());
  projection.erase(std::unique(projection.begin(), projection.end()), projection.end());
  return projection;
}

}  // namespace

Solution Translation::solution(const solver::Assignment& values) const {
  Solution result;
  result.integers.reserve(variables.views.size());
  for (const auto [node, offset] : variables.views)
    result.integers.push_back(
        static_cast<Integer>(problem.original(node, solver::value_of(values, node)) + offset));
  for (const auto& [variable, set] : variables.sets) {
    Ranges members;
    for (const auto& [part, held] : set) {
      if (satisfies(values, held)) members.push_back({part.min, part.max});
    }
    result.sets.emplace(variable, union_of(std::move(members)));
  }
  half_reification.postsolve(result);
  return result;
}

solver::Literal Translation::at_most(View view, Wide value) const {
  return problem.originally_at_most(view.node, value - view.offset);
}

void Translation::append_value(int variable, Integer value, solver::Literals& literals) const {
  const solver::Literal upper = at_most(variables.views[variable], value);
  literals.insert(literals.end(), {upper, solver::at_least(upper.node, upper.value)});
}

void Translation::append_members(int variable, const Ranges& members, solver::Literals& literals) const {
  for (const auto& [part, held] : variables.sets.at(variable))
    literals.push_back(contains(members, part.min) ? held : !held);
}

solver::Literals Translation::literals_of(const Model& model, const Solution& solution) const {
  // A shared guard takes the value of its whole, whatever the solution says.
  std::vector<bool> is_shared(model.variables.size());
  for (const auto [part, whole] : half_reification.shared_guards) is_shared[part] = true;
  solver::Literals literals;
  for (int variable = 0; variable < std::ssize(model.variables); ++variable) {
    if (is_shared[variable]) continue;
    if (model.variables[variable].type == Variable::Type::Set) {
      append_members(variable, solution.sets.at(variable), literals);
    } else {
      append_value(variable, solution.integers[variable], literals);
    }
  }
  return literals;
}

std::optional<std::string> find_unfit_variable(const Model& model, const solver::Parameters& parameters) {
  Wide members = 0;
  for (const Variable& variable : model.variables) {
    if (variable.type == Variable::Type::Float) return "the float variable " + variable.name;
    if (variable.type == Variable::Type::Set &&
        (members += member_count(variable.domain)) > parameters.most_literals)
      return "the set variable " + variable.name + ", since the sets have too many possible members";
  }
  if (model.objective.kind == Value::Kind::Float) return "the float objective";
  return std::nullopt;
}

// A global over an array, such as a permutation, lists domains that are about as large as the array is long.
std::int64_t estimate_listed_values(const Model& model) {
  constexpr Wide kValuesPerItem = 4;
  std::int64_t total = 0;
  std::vector<bool> seen_variable(model.variables.size());
  std::vector<bool> seen_array(model.arrays.size());
  for (const Constraint& constraint : model.constraints) {
    const Predicate& row = model.predicate(constraint);
    if (row.linear.append_sum != nullptr || row.resource != nullptr || row.extremum != nullptr) continue;
    for (const Value array : model.items(constraint.arguments)) {
      if (array.kind != Value::Kind::Array || seen_array[array.number]) continue;
      seen_array[array.number] = true;
      for (const Value item : model.items(array)) {
        if (!item.is_variable() || model.variables[item.number].type != Variable::Type::Int ||
            seen_variable[item.number])
          continue;
        const Wide values = member_count(model.variables[item.number].domain);
        seen_variable[item.number] = values <= kValuesPerItem * std::ssize(model.items(array));
        if (seen_variable[item.number]) total += static_cast<std::int64_t>(values);
      }
    }
  }
  return total;
}

Translation translate(const Model& model, const Annotations& annotations, bool enumerate,
                      const solver::Parameters& parameters) {
  Translation result;
  result.obstacle = find_unfit_variable(model, parameters);
  if (result.obstacle) return result;
  solver::Model& stated = result.stated;
  result.half_reification = analyse_locks(model, ObjectiveValue::Loose);
  result.variables = make_variables(model, result.half_reification, stated);
  stated.infeasible = stated.infeasible || model.empty_domain.has_value();
  const std::vector<std::uint32_t> ends = state_constraints(model, result);
  if (result.obstacle) return result;
  if (model.goal != Goal::Satisfy) {
    const View objective = result.variables.view(model, model.objective);
    result.cost = model.goal == Goal::Minimize ? objective : -objective;
    stated.objective = result.cost.node;
    add_decisions(model, annotations, result.variables, stated);
  }
  add_search_annotations(model, annotations, result.variables, stated);
  try {
    encode_variables(stated, result.problem);
    encode_constraints(stated, result.problem, parameters);
  } catch (const solver::ConstraintTooLarge& error) {
    const auto origin = std::upper_bound(ends.begin(), ends.end(), error.constraint) - ends.begin();
    note_obstacle(model, model.constraints[origin], error.what(), result);
  }
  if (enumerate) result.problem.projection = find_projection(model, result.variables);
  return result;
}

}  // namespace utvpi::detail::flatzinc
