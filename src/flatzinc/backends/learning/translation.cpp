#include "flatzinc/backends/learning/translation.hpp"

#include <algorithm>

#include "flatzinc/predicates/encoding.hpp"

namespace utvpi::detail::flatzinc {
namespace {

using solver::kTrue;

void refuse(const Model& model, const Constraint& constraint, const std::string& detail,
            Translation& result) {
  result.obstacle = describe(model, constraint) + detail;
  result.refused = &constraint;
}

void encode_model(const Model& model, Translation& result) {
  for (const Constraint& constraint : model.constraints) {
    const Arguments arguments(model, constraint);
    if (arguments.predicate().solver == nullptr && !linear_count(arguments))
      return refuse(model, constraint, "", result);
  }
  result.views = make_views(model, result.problem);
  Encoder encoder(result.problem);
  LinearReader reader(model);
  for (const Constraint& constraint : model.constraints) {
    const Encoding encoding(model, constraint, encoder, result.views);
    const std::optional<int> count = linear_count(encoding);
    try {
      if (!count) encoding.predicate().solver(encoding);
      for (int which = 0; which < count.value_or(0); ++which) encoding.linear(reader.read(encoding, which));
    } catch (const solver::TooLarge& error) {
      // Once domains contradict each other, a view may lie anywhere, and the answer is known.
      if (result.problem.infeasible) continue;
      return refuse(model, constraint, std::string(", in which ") + error.what(), result);
    }
  }
  if (model.goal == Goal::Satisfy) return;
  const View objective = Encoding::view_of(model, result.views, model.objective);
  result.cost = model.goal == Goal::Minimize ? objective : -objective;
  result.problem.objective = result.cost.node;
}

}  // namespace

bool Translation::has_choices() const {
  return !problem.clauses.empty() || !problem.constraints.empty() ||
         std::any_of(problem.edges.begin(), problem.edges.end(),
                     [](const solver::Edge& edge) { return edge.guard != kTrue; });
}

std::vector<Integer> Translation::model_values(const solver::Assignment& values) const {
  std::vector<Integer> result;
  result.reserve(views.size());
  for (const View view : views)
    result.push_back(
        static_cast<Integer>(problem.original(view.node, solver::value_of(values, view.node)) + view.offset));
  return result;
}

Translation translate(const Model& model, bool enumerate) {
  Translation result;
  for (const Variable& variable : model.variables) {
    if (variable.type != Variable::Type::Float && variable.type != Variable::Type::Set) continue;
    result.obstacle =
        (variable.type == Variable::Type::Set ? "the set variable " : "the float variable ") + variable.name;
    return result;
  }
  if (model.objective.kind == Value::Kind::Float) {
    result.obstacle = "the float objective";
    return result;
  }
  encode_model(model, result);
  if (result.obstacle) return result;
  result.problem.infeasible = result.problem.infeasible || model.empty_domain.has_value();
  std::vector<Node>& projection = result.problem.projection;
  for (std::size_t variable = 0; enumerate && variable < model.variables.size(); ++variable) {
    if (model.variables[variable].output)
      projection.push_back(plus(variable_of(result.views[variable].node)));
  }
  std::sort(projection.begin(), projection.end());
  projection.erase(std::unique(projection.begin(), projection.end()), projection.end());
  return result;
}

}  // namespace utvpi::detail::flatzinc
