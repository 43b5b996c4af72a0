// Fourier-Motzkin elimination. It refutes linear inequalities over the reals, such as x < y and y < x, on
// which interval propagation would converge too slowly.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace utvpi::detail::flatzinc {

/// sum(coefficient * variable) <= constant, or <.
struct RealInequality {
  std::vector<std::pair<int, double>> terms;  // variable and coefficient
  double constant = 0;
  bool strict = false;
};

/// True only if there is no solution. It skips combinations that doubles cannot hold exactly, ignores a
/// contradiction of non-strict inequalities that is within rounding error, and gives up when `budget` runs
/// out.
bool refute_by_elimination(const std::vector<RealInequality>& inequalities, int variables,
                           std::int64_t& budget);

}  // namespace utvpi::detail::flatzinc
