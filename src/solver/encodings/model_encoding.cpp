#include "solver/encodings/model_encoding.hpp"

#include "solver/encodings/encoder.hpp"
#include "solver/model/kinds/arithmetic.hpp"

namespace utvpi::detail::solver {
namespace {

// MiniZinc writes abs(a - b) <= 5 as a bound on the result alone. If the difference has that bound before its
// defining sum is encoded, the sum gives edges between a and b. Outer expressions come after inner ones.
void bound_operands(const Model& model, Problem& problem) {
  const auto cap = [&](const Views& operands, View result) {
    for (const View operand : operands) {
      if (!problem.infeasible) problem.add_clause({operand.at_most(problem.most(result))});
    }
  };
  for (std::uint32_t constraint = model.constraint_count(); constraint-- > 0;) {
    interruption_point();
    model.visit_if<kinds::Maximum>(constraint, [&](const auto& max) { cap(max.operands, max.result); });
    model.visit_if<kinds::AbsoluteValue>(constraint, [&](const auto& abs) {
      cap({abs.x, -abs.x}, abs.result);
    });
  }
}

void mark_starts(const Model& model, std::vector<bool>& marks) {
  marks.resize(model.variable_count());
  const auto mark = [&](const auto& resource) {
    for (const kinds::Task& task : resource.tasks) marks[variable_of(task.start.node)] = true;
  };
  for (std::uint32_t constraint = 0; constraint < model.constraint_count(); ++constraint) {
    interruption_point();
    model.visit_if<kinds::Cumulative>(constraint, mark);
    model.visit_if<kinds::StrictDisjunctive>(constraint, mark);
    model.visit_if<kinds::SetupMachine>(constraint, mark);
  }
}

// Whether the strategy needs a literal for each value. An integer that no constraint reads by value has no
// holes to count, and may well be a time.
bool needs_values(const Encoder& encoder, View view, const Strategy& strategy) {
  const bool picks_inside = strategy.value == ValueChoice::Median || strategy.value == ValueChoice::Middle ||
                            strategy.value == ValueChoice::Random;
  const bool counts =
      strategy.merit != Merit::InputOrder && strategy.merit != Merit::Min && strategy.merit != Merit::Max;
  const bool reads_holes = (counts || strategy.value == ValueChoice::Interval) &&
                           encoder.problem.domains.contains(variable_of(view.node));
  return (picks_inside || reads_holes) && encoder.has_at_most(view, encoder.parameters.narrow_values);
}

/// The decisions of a model that names none: the variables that are neither defined nor fixed.
std::vector<Decision> free_variables(const Model& model, const Problem& problem) {
  const std::vector<std::uint32_t> definitions = model.definitions();
  std::vector<Decision> all;
  for (std::uint32_t variable = 0; variable < definitions.size(); ++variable) {
    const float along = static_cast<float>(variable) / static_cast<float>(definitions.size());
    if (definitions[variable] == Model::kNoConstraint && !problem.fixed(plus(variable)))
      all.push_back({plus(variable), along, along, false, false});
  }
  return all;
}

}  // namespace

void encode_variables(const Model& model, Problem& problem) {
  problem.bounds = model.bounds;
  problem.infeasible = model.infeasible;
  for (const auto& [node, hole] : model.holes) problem.exclude(node, hole);
}

void encode_constraints(const Model& model, Problem& problem, const Parameters& parameters,
                        const GuardOf& guard_of) {
  Encoder encoder(problem, parameters);
  mark_starts(model, encoder.shared<Encoder::Starts>().marks);
  if (!guard_of) bound_operands(model, problem);
  for (const EncodingStage stage : {EncodingStage::Bound, EncodingStage::Linear, EncodingStage::Other}) {
    // Once the problem is infeasible, bounds mean nothing and the answer is known.
    for (std::uint32_t constraint = 0; constraint < model.constraint_count() && !problem.infeasible;
         ++constraint) {
      interruption_point();
      if (model.stage_of(constraint) != stage) continue;
      Control control = model.control_of(constraint);
      if (guard_of) {
        const Literal guard = guard_of(constraint);
        control = {encoder.conjunction({guard, control.if_true}),
                   encoder.conjunction({guard, control.if_false})};
      }
      if (problem.holds(!control.if_true) && problem.holds(!control.if_false)) continue;
      try {
        model.encode(constraint, encoder, control);
      } catch (const TooLarge& cause) {
        if (!problem.infeasible) throw ConstraintTooLarge(cause, constraint);
      }
    }
  }
  problem.objective = model.objective;
  problem.decisions =
      model.objective && model.decisions.empty() ? free_variables(model, problem) : model.decisions;
  if (problem.infeasible) return;
  problem.annotations = model.annotations;
  for (const auto& [targets, strategy] : model.annotations) {
    for (const Target& target : targets) {
      if (target.members.empty() && needs_values(encoder, target.view, strategy)) encoder.values(target.view);
    }
  }
}

}  // namespace utvpi::detail::solver
