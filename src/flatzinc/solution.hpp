// A solution, and the objective's value in it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <variant>
#include <vector>

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

/// Each table is indexed by the model's variables.
struct Solution {
  std::vector<Integer> integers;  // Booleans too
  std::unordered_map<int, double> floats = {};
  std::unordered_map<int, Ranges> sets = {};
  std::string_view finder = {};  // the technique, for -v
};

/// A value of the objective, or a bound on it. Within one model all have the same type, so they can be
/// compared.
using Number = std::variant<Integer, double>;

bool is_float(const Model& model, Value value);

/// The value of an integer or a float, be it a literal or a variable.
Number number_in(const Model& model, const Solution& solution, Value value);

inline double as_double(Number number) {
  return std::visit([](auto value) { return static_cast<double>(value); }, number);
}

/// The objective, negated if it is maximised, so that less is always better. It is its own inverse.
inline Number as_cost(const Model& model, Number objective) {
  if (model.goal != Goal::Maximize) return objective;
  return std::visit([](auto value) { return Number(-value); }, objective);
}

inline Number cost_of(const Model& model, const Solution& solution) {
  return as_cost(model, number_in(model, solution, model.objective));
}

/// The incumbent and the bound of a run, from which another can resume.
struct Progress {
  std::optional<Solution> solution = {};
  std::optional<Integer> least_cost = {};  // a lower bound on the cost
};

/// The shortest FlatZinc literal that reads back as `number`.
std::string format_number(Number number);
std::string format_wide(Wide number);

}  // namespace utvpi::detail::flatzinc
