// Tasks on resources, and rectangles.
#pragma once

#include "solver/encodings/encoder.hpp"

namespace utvpi::detail::solver {

/// No duration or demand may be negative.
struct TaskViews {
  View start;
  View duration;
  View demand;
  Literal present;
};

/// Demands are ignored. Unless it is `strict`, a task of duration 0 may lie inside another.
void encode_disjunctive(Encoder& encoder, std::vector<TaskViews> tasks, bool strict);
void encode_cumulative(Encoder& encoder, const std::vector<TaskViews>& tasks, View capacity);
/// Along one of the two axes, each rectangle ends before the other begins.
void encode_rectangles(Encoder& encoder, const std::array<Views, 2>& begins,
                       const std::array<Views, 2>& sizes);

}  // namespace utvpi::detail::solver
