// Fourier-Motzkin elimination, which refutes linear inequalities over the reals however slightly they clash.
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

/// True only if there is no solution. It drops what doubles cannot state exactly, overlooks a clash of weak
/// inequalities that rounding could explain, and gives up when it has used up `budget`.
bool refute_by_elimination(const std::vector<RealInequality>& inequalities, int variables,
                           std::int64_t& budget);

}  // namespace utvpi::detail::flatzinc
