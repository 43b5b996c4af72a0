// Random systems as the paper describes them, with their feasibility planted.
#pragma once

#include <cstddef>
#include <vector>

#include "utvpi/engine.hpp"

namespace utvpi::bench {

struct Shape {
  std::size_t variables = 0;
  std::size_t constraints = 0;
  Status status = Status::Feasible;
  std::size_t watches = 0;
  std::size_t query_interval = 0;  // additions between two queries for a bound; 0 for none
  bool differences_only = false;
};

struct Instance {
  Shape shape;
  std::vector<Constraint> constraints;
  std::vector<Constraint> watches;
  std::vector<Sum> queries;
};

/// Constants are uniform in -15..100, each variable occurs, and each constraint has a pair of variables to
/// itself. The paper does not say how it got its three classes, so they are planted. All hold at a hidden
/// point, but for the last one of a Q-infeasible system's planted cycle.
Instance generate(const Shape& shape, unsigned seed);

}  // namespace utvpi::bench
