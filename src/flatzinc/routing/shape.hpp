// The UTVPI inequalities that a FlatZinc constraint states or implies.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/node.hpp"
#include "flatzinc/model.hpp"
#include "flatzinc/routing/linear.hpp"

namespace utvpi::detail::flatzinc {

struct Shape {
  /// Over the model's variables, which differ and are not fixed. In a bound, q is kNoNode; in 0 <= d, p is
  /// too. Each d is below 2^34 in size.
  std::vector<Inequality> inequalities;
  Mode mode = Mode::Always;  // if Equivalent, there is one inequality
  std::uint32_t control = 0;
  bool exact = true;      // the inequalities say all that the constraint says
  bool equality = false;  // they are the two halves of one
};

class ShapeReader {
 public:
  explicit ShapeReader(const Model& model);

  /// Returns false if the constraint gives no inequality. Reusing `shape` saves allocations.
  bool read(const Constraint& constraint, Shape& shape);

 private:
  bool add_linear(Shape& shape);
  void add_ordered(Value smaller, Value larger, Shape& shape) const;

  enum class Extremum : std::uint8_t { None, Max, Min, ArrayMax, ArrayMin };

  const Model& model_;
  LinearReader linear_reader_;
  Linear linear_;
  std::vector<Extremum> extremum_;  // by predicate
};

}  // namespace utvpi::detail::flatzinc
