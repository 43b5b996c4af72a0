#include "flatzinc/backends/open_integers/side_questions.hpp"
#include "flatzinc/backends/open_integers/small_model.hpp"
#include "flatzinc/predicates/model_writer.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// The bounds stay, though the constraints that they follow from may go.
Model with_true_bounds(const CutVariables& cut) {
  Model model = cut.model;
  ModelWriter writer(model);
  for (int index = 0; index < std::ssize(model.variables); ++index) {
    if (!is_open(model.variables[index])) continue;
    const Value variable{Value::Kind::Variable, index};
    const auto [min, max] = cut.true_bounds(index);
    if (min != -kEndless) writer.post("int_le", {model.add_integer(min), variable});
    if (max != kEndless) writer.post("int_le", {variable, model.add_integer(max)});
  }
  if (cut.cost) {
    const Number best = as_cost(model, *cut.cost);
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

std::optional<Model> relaxed_model(const CutVariables& cut) {
  Model model = with_true_bounds(cut);
  const std::size_t before = model.constraints.size();
  const auto is_nonlinear = [&](const Constraint& each) {
    return !is_linear_in(cut, Arguments(model, each));
  };
  ModelWriter(model).erase_if(is_nonlinear);
  if (!ranges_suffice(CutVariables(model, model, std::nullopt)))
    ModelWriter(model).erase_if([&](const Constraint& each) { return cut.touch(Arguments(model, each)); });
  return model.constraints.size() < before ? std::optional(std::move(model)) : std::nullopt;
}

}  // namespace utvpi::detail::flatzinc
