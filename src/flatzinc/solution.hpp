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

/// An objective or a bound on one. All those of one model are of one kind, so they compare.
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

/// What a run has reached, for another to start from.
struct Progress {
  std::optional<Solution> solution = {};
  std::optional<Integer> least_cost = {};  // of any solution
};

/// The shortest FlatZinc literal that reads back as `number`.
std::string format_number(Number number);
std::string format_wide(Wide number);

}  // namespace utvpi::detail::flatzinc
