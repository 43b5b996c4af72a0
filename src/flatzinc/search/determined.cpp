#include "flatzinc/search/determined.hpp"

#include <algorithm>
#include <array>

namespace utvpi::detail::flatzinc {
namespace {

/// Which argument of a predicate follows from the others.
enum class Determines : std::uint8_t { Nothing, First, Last, Third, AnyTerm };

Determines what_it_determines(std::string_view name) {
  constexpr std::array<std::string_view, 11> kLast = {"bool_not",
                                                      "bool2int",
                                                      "int_abs",
                                                      "int_times",
                                                      "int_plus",
                                                      "int_max",
                                                      "int_min",
                                                      "array_int_element",
                                                      "array_var_int_element",
                                                      "array_bool_element",
                                                      "array_var_bool_element"};
  if (name == "int_lin_eq") return Determines::AnyTerm;
  if (name == "array_int_maximum" || name == "array_int_minimum") return Determines::First;
  if (name == "bool_and" || name == "bool_or" || name == "bool_xor") return Determines::Third;
  const bool reified = name.ends_with("_reif") && (name.starts_with("int_") || name.starts_with("bool_"));
  const bool last = reified || name == "array_bool_and" || name == "array_bool_or" ||
                    std::find(kLast.begin(), kLast.end(), name) != kLast.end();
  return last ? Determines::Last : Determines::Nothing;
}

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
  if (determines == Determines::Third) return arguments.size() == 3 && value == &arguments.back();
  return value == &arguments.back() ||
         model.items(arguments[0])[value - model.items(arguments[1]).data()].number != 0;
}

}  // namespace

std::vector<bool> find_determined(const Model& model, std::vector<bool> candidates,
                                  const std::vector<bool>& skipped) {
  std::vector<Determines> determines(model.predicates.size());
  std::transform(model.predicates.begin(), model.predicates.end(), determines.begin(), what_it_determines);
  std::vector<const Constraint*> waiting;
  for (std::size_t i = 0; i < model.constraints.size(); ++i) {
    const bool posted = skipped.empty() || !skipped[i];
    if (posted && determines[model.constraints[i].predicate] != Determines::Nothing)
      waiting.push_back(&model.constraints[i]);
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
      if (count != 1 || !is_result(model, arguments, determines[constraint->predicate], open)) continue;
      determined[open->number] = true;
      candidates[open->number] = false;
    }
    waiting.assign(later.rbegin(), later.rend());
  }
  return determined;
}

}  // namespace utvpi::detail::flatzinc
