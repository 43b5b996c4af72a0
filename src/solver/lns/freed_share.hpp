// How much of a solution a kind of neighbourhood frees.
#pragma once

#include <algorithm>
#include <cmath>

namespace utvpi::detail::solver {

struct FreedShare {
  double freed = 0.15;
  double rounds = 0;

  // So that about half of the rounds run to their end.
  void adapt(bool too_small) {
    constexpr double kFirstStep = 0.6;
    constexpr double kLeastStep = 0.08;
    const double step = 1 + std::max(kLeastStep, kFirstStep / std::sqrt(++rounds));
    freed = too_small ? std::min(freed * step, 1 - (1 - freed) / step)
                      : std::max(freed / step, 1 - (1 - freed) * step);
    freed = std::clamp(freed, 1e-4, 0.99);
  }
};

}  // namespace utvpi::detail::solver
