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

bool is_result(const Model& model, std::span<const Value> arguments, Determines determines,
               const Value* value) {
  if (determines == Determines::First) return value == arguments.data();
  if (determines == Determines::Last) return value == &arguments.back();
  return value == &arguments.back() ||
         model.items(arguments[0])[value - model.items(arguments[1]).data()].number != 0;
}

/// The value that makes the sum 0.
Integer solve_for(int variable, const WrittenSum& sum, const Evaluation& evaluation) {
  Wide rest = 0;
  Integer own = 1;
  for (const auto& [coefficient, value] : sum) {
    if (value.is_variable() && value.number == variable) {
      own = coefficient;
    } else {
      rest += Wide{coefficient} * evaluation.number(value);
    }
  }
  return static_cast<Integer>(-rest / own);
}

}  // namespace

std::vector<Derivation> find_determined(const Model& model, std::vector<bool> candidates,
                                        const std::vector<bool>& skipped) {
  std::vector<const Constraint*> waiting;
  for (std::size_t i = 0; i < model.constraints.size(); ++i) {
    const bool posted = skipped.empty() || !skipped[i];
    const Arguments arguments(model, model.constraints[i]);
    const Determines determines = arguments.predicate().determines;
    if (!posted || determines == Determines::Nothing || determines == Determines::OnlyControl) continue;
    // With a wide constant, it has another propagator.
    if (!arguments.has_wide_constant()) waiting.push_back(&model.constraints[i]);
  }

  // Definitions mostly come in order of use or in its reverse, so a few sweeps to and fro find nearly all.
  constexpr int kSweeps = 6;
  std::vector<Derivation> determined;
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

void derive_values(const Model& model, std::span<const Derivation> derivations, Solution& solution) {
  Bounds bounds;
  WrittenSum sum;
  for (const auto [variable, constraint] : derivations) {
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
      value = solve_for(variable, sum, evaluation);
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
