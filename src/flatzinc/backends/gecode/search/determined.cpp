#include "flatzinc/backends/gecode/search/determined.hpp"

#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/narrowing.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// Counts the occurrences of variables that are marked in `open`, and leaves the last of them in `found`.
int count_open(const Model& model, std::span<const Value> values, const std::vector<bool>& open,
               const Value*& found) {
  int count = 0;
  for (const Value& value : values) {
    if (value.kind == Value::Kind::Array) {
      count += count_open(model, model.items(value), open, found);
    } else if (value.is_variable() && open[value.number]) {
      found = &value;
      ++count;
    }
  }
  return count;
}

/// Whether `value`, which points into the arguments, is one that the constraint's propagator fixes.
bool is_result(const Model& model, std::span<const Value> arguments, Determines determines,
               const Value* value) {
  if (determines == Determines::First) return value == arguments.data();
  if (determines == Determines::Last) return value == &arguments.back();
  // In a linear equation, it is the right-hand side or a term whose coefficient is not 0.
  if (value == &arguments.back()) return true;
  const std::ptrdiff_t term = value - model.items(arguments[1]).data();
  return model.items(arguments[0])[term].number != 0;
}

}  // namespace

std::vector<Definition> find_determined(const Model& model, std::vector<bool> candidates,
                                        const std::vector<bool>& skipped) {
  std::vector<const Constraint*> waiting;
  for (std::size_t i = 0; i < model.constraints.size(); ++i) {
    const bool posted = skipped.empty() || !skipped[i];
    const Arguments arguments(model, model.constraints[i]);
    const Determines determines = arguments.predicate().determines;
    if (!posted || determines == Determines::Nothing || determines == Determines::OnlyControl) continue;
    // With a wide constant it is posted by its meaning, and that propagator may not fix the result.
    if (!arguments.has_wide_constant()) waiting.push_back(&model.constraints[i]);
  }

  // MiniZinc mostly writes definitions in dependency order or its reverse, so a few sweeps in alternate
  // directions find nearly all.
  constexpr int kSweeps = 6;
  std::vector<Definition> determined;
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    std::vector<const Constraint*> later;
    for (const Constraint* constraint : waiting) {
      const auto arguments = model.items(constraint->arguments);
      const Value* open = nullptr;
      const int count = count_open(model, arguments, candidates, open);
      if (count > 1) later.push_back(constraint);
      if (count != 1 || !is_result(model, arguments, model.predicate(*constraint).determines, open)) continue;
      determined.push_back({open->number, constraint});
      candidates[open->number] = false;
    }
    waiting.assign(later.rbegin(), later.rend());
  }
  return determined;
}

void derive_values(const Model& model, std::span<const Definition> definitions, Solution& solution) {
  Bounds bounds;
  WrittenSum sum;
  for (const auto [variable, constraint] : definitions) {
    const Evaluation evaluation(model, *constraint, solution);
    const Predicate& row = evaluation.predicate();
    Integer& value = solution.integers[variable];
    if (row.mode != Mode::Always) {
      value = row.meaning(evaluation) ? 1 : 0;
    } else if (row.tie != Tie::None) {
      value = row.tie == Tie::Same ? evaluation.number(0) : 1 - evaluation.number(0);
    } else if (row.bounds == nullptr) {
      sum.clear();
      row.linear.append_sum(evaluation, 0, sum);
      value = evaluation.solve_for(variable, sum);
    } else {
      bounds.by_variable.resize(model.variables.size());
      evaluation.for_each([&](Value each) {
        if (each.is_variable())
          bounds.by_variable[each.number] = {evaluation.number(each), evaluation.number(each)};
      });
      bounds.by_variable[variable] = model.bounds({Value::Kind::Variable, variable});
      Narrowing(model, *constraint, bounds).run();
      value = bounds.by_variable[variable].min;
    }
  }
}

}  // namespace utvpi::detail::flatzinc
