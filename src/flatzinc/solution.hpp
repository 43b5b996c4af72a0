// A solution, and its text in FlatZinc's output format.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

/// Each table is indexed by the model's variables.
struct Solution {
  std::vector<int> integers;  // Booleans too
  std::unordered_map<int, double> floats;
  std::unordered_map<int, Ranges> sets;
};

/// The value of an integer or a float, be it a literal or a variable.
double number_in(const Model& model, const Solution& solution, Value value);

/// The objective, negated if it is maximised, so that less is always better. It is its own inverse.
inline double as_cost(const Model& model, double objective) {
  return model.goal == Goal::Maximize ? -objective : objective;
}

bool is_float(const Model& model, Value value);

/// The shortest FlatZinc literal that reads back as `value`.
std::string format_float(double value);

/// One line for each output, without the separator that follows a solution.
std::string format_solution(const Model& model, const Solution& solution);

}  // namespace utvpi::detail::flatzinc
