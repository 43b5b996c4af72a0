// The Booleans that put one task before another, in a presolved problem.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/cdcl/inference.hpp"

namespace utvpi::detail::solver {

struct OrderLiterals {
  struct Order {
    std::uint32_t variable;
    std::uint32_t first_task;  // a range of `tasks`: those between which it guards precedences
    std::uint32_t last_task;
  };

  OrderLiterals(const Problem& problem, const ValueLinks& values);

  std::vector<Order> orders;
  std::vector<std::uint32_t> tasks;
  /// Booleans that only say which operand a maximum equals. They guard precedences too, but order nothing.
  std::vector<std::uint32_t> witnesses;
};

}  // namespace utvpi::detail::solver
