#include "flatzinc/backends/open_integers/auxiliary_models.hpp"
#include "flatzinc/backends/open_integers/small_model.hpp"
#include "flatzinc/predicates/model_writer.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// A copy with the implied bounds and the cost limit as constraints. They must outlive the constraints that
/// imply them, which may be dropped.
Model with_implied_bounds(const TruncatedVariables& truncated) {
  Model model = truncated.model;
  ModelWriter writer(model);
  for (int index = 0; index < std::ssize(model.variables); ++index) {
    if (!is_open(model.variables[index])) continue;
    const Value variable{Value::Kind::Variable, index};
    const auto [min, max] = truncated.implied_bounds(index);
    if (min != -kEndless) writer.post("int_le", {model.add_integer(min), variable});
    if (max != kEndless) writer.post("int_le", {variable, model.add_integer(max)});
  }
  if (truncated.cost) {
    const Number best = as_cost(model, *truncated.cost);
    const bool is_real = is_float(model, model.objective);
    const Value limit = is_real ? append_value(Value::Kind::Float, model.floats, as_double(best))
                                : model.add_integer(std::get<Integer>(best));
    const bool minimises = model.goal == Goal::Minimize;
    writer.post(is_real ? "float_lt" : "int_lt",
                {minimises ? model.objective : limit, minimises ? limit : model.objective});
  }
  model.goal = Goal::Satisfy;
  return model;
}

}  // namespace

std::optional<Model> relaxed_model(const TruncatedVariables& truncated) {
  Model model = with_implied_bounds(truncated);
  const std::size_t before = model.constraints.size();
  const auto is_nonlinear = [&](const Constraint& each) {
    return !is_linear_in(truncated, Arguments(model, each));
  };
  ModelWriter(model).erase_if(is_nonlinear);
  if (!ranges_suffice(TruncatedVariables(model, model, std::nullopt)))
    ModelWriter(model).erase_if(
        [&](const Constraint& each) { return truncated.occur_in(Arguments(model, each)); });
  return model.constraints.size() < before ? std::optional(std::move(model)) : std::nullopt;
}

}  // namespace utvpi::detail::flatzinc
