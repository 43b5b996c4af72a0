#include "flatzinc/backends/learning/translation.hpp"

#include <algorithm>

#include "flatzinc/backends/learning/guidance.hpp"
#include "flatzinc/ranges.hpp"

namespace utvpi::detail::flatzinc {
namespace {

// MiniZinc writes abs(a - b) <= 5 as a bound on the result alone. Once the difference has it, the sum that
// defines that lends its edges. Outer expressions come after inner ones.
void bound_operands(const Model& model, Encoder& encoder, Translation& result) {
  for (auto each = model.constraints.rbegin(); each != model.constraints.rend(); ++each) {
    const Predicate& row = model.predicate(*each);
    if ((!row.is_magnitude && row.extremum == nullptr) || row.mode != Mode::Always) continue;
    const Encoding encoding(model, *each, encoder, result.variables);
    const auto cap = [&](View operand, View by) {
      if (!result.problem.infeasible) encoder.clause({operand.at_most(result.problem.most(by))});
    };
    if (row.is_magnitude) {
      for (const View operand : {encoding.view(0), -encoding.view(0)}) cap(operand, encoding.view(1));
      continue;
    }
    const auto [extreme, operands, greatest] = row.extremum(encoding);
    const View by = result.variables.view(model, extreme);
    for (const Value operand : operands) {
      const View view = result.variables.view(model, operand);
      cap(greatest ? view : -view, greatest ? by : -by);
    }
  }
}

// The linear ones go first. They name value literals and define indices, which the others then find.
void encode_constraints(const Model& model, Encoder& encoder, Translation& result) {
  LinearReader reader(model);
  for (const bool linear : {true, false}) {
    for (const Constraint& constraint : model.constraints) {
      const Encoding encoding(model, constraint, encoder, result.variables);
      const std::optional<int> count = linear_count(encoding);
      // Once domains contradict each other, a view may lie anywhere, and the answer is known.
      if (count.has_value() != linear || result.problem.infeasible) continue;
      std::optional<std::string> detail;
      try {
        for (int which = 0; which < count.value_or(0); ++which) encoding.linear(reader.read(encoding, which));
        if (!count && encoding.predicate().solver == nullptr) detail = "";
        if (!count && !detail) encoding.predicate().solver(encoding);
      } catch (const solver::TooLarge& error) {
        if (!result.problem.infeasible) detail = std::string(", in which ") + error.what();
      }
      if (!detail) continue;
      result.obstacle = describe(model, constraint) + *detail;
      result.refused = &constraint;
      return;
    }
  }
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

bool Translation::has_choices() const {
  return problem.infeasible || !problem.clauses.empty() || !problem.constraints.empty() ||
         !problem.domains.empty() ||
         std::any_of(problem.edges.begin(), problem.edges.end(),
                     [](const solver::Edge& edge) { return edge.guard != solver::kTrue; });
}

Solution Translation::solution(const solver::Assignment& values) const {
  Solution result;
  result.integers.reserve(variables.views.size());
  for (const auto [node, offset] : variables.views)
    result.integers.push_back(
        static_cast<Integer>(problem.original(node, solver::value_of(values, node)) + offset));
  for (const auto& [variable, set] : variables.sets) {
    Ranges members;
    for (const auto& [piece, held] : set) {
      if (satisfies(values, held)) members.push_back({piece.min, piece.max});
    }
    result.sets.emplace(variable, union_of(std::move(members)));
  }
  weakening.postsolve(result);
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
  for (const auto& [piece, held] : variables.sets.at(variable))
    literals.push_back(contains(members, piece.min) ? held : !held);
}

solver::Literals Translation::literals_of(const Model& model, const Solution& solution) const {
  // A shared guard takes the value of its whole, whatever the solution says.
  std::vector<bool> is_shared(model.variables.size());
  for (const auto [part, whole] : weakening.shared_guards) is_shared[part] = true;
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
  solver::Problem& problem = result.problem;
  result.weakening = analyse_locks(model, ObjectiveValue::Loose);
  result.variables = make_variables(model, result.weakening, problem);
  problem.infeasible = problem.infeasible || model.empty_domain.has_value();
  Encoder encoder(problem, parameters);
  bound_operands(model, encoder, result);
  encode_constraints(model, encoder, result);
  if (result.obstacle) return result;
  if (model.goal != Goal::Satisfy) {
    const View objective = result.variables.view(model, model.objective);
    result.cost = model.goal == Goal::Minimize ? objective : -objective;
    problem.objective = result.cost.node;
    add_decisions(model, annotations, result.variables, problem);
  }
  add_search_annotations(model, annotations, result.variables, encoder);
  if (enumerate) problem.projection = find_projection(model, result.variables);
  return result;
}

}  // namespace utvpi::detail::flatzinc
