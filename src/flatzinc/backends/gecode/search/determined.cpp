#include "flatzinc/backends/gecode/search/determined.hpp"

#include "flatzinc/predicates/arguments.hpp"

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

}  // namespace

std::vector<bool> find_determined(const Model& model, std::vector<bool> candidates,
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
  std::vector<bool> determined(model.variables.size());
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    std::vector<const Constraint*> later;
    for (const Constraint* constraint : waiting) {
      const auto arguments = model.items(constraint->arguments);
      const Value* open = nullptr;
      const int count = count_open(model, arguments, candidates, open);
      if (count > 1) later.push_back(constraint);
      if (count != 1 || !is_result(model, arguments, model.predicate(*constraint).determines, open)) continue;
      determined[open->number] = true;
      candidates[open->number] = false;
    }
    waiting.assign(later.rbegin(), later.rend());
  }
  return determined;
}

}  // namespace utvpi::detail::flatzinc
