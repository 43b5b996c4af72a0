// The UTVPI inequalities that a FlatZinc constraint states or implies.
#pragma once

#include <cstdint>
#include <vector>

#include "flatzinc/predicates/linear.hpp"

namespace utvpi::detail::flatzinc {

struct Shape {
  /// Each is p + q <= d on different variables that are not fixed. In a bound, q is kNoNode; in 0 <= d, p is
  /// too. Negating d cannot overflow, and neither can doubling that of a bound.
  std::vector<Inequality> inequalities;
  Mode mode = Mode::Always;  // if Equivalent, there is one inequality
  std::uint32_t control = 0;
  bool exact = true;      // the inequalities are equivalent to the constraint, not only implied
  bool equality = false;  // they are the two halves of an equality
};

class ShapeReader {
 public:
  explicit ShapeReader(const Model& model) : model_(model), linear_reader_(model) {}

  /// Returns false if the constraint gives no inequality. Reusing `shape` saves allocations.
  bool read(const Constraint& constraint, Shape& shape);

 private:
  const Model& model_;
  LinearReader linear_reader_;
};

}  // namespace utvpi::detail::flatzinc
