// The model's variables as the learning search sees them.
#pragma once

#include <vector>

#include "flatzinc/model.hpp"
#include "learning/problem.hpp"

namespace utvpi::detail::flatzinc {

/// node + offset.
struct View {
  Node node;
  Weight offset;

  View operator-() const { return {opposite(node), -offset}; }
  [[nodiscard]] learning::Literal at_most(Weight value) const {
    return learning::at_most(node, value - offset);
  }
  [[nodiscard]] learning::Literal at_least(Weight value) const {
    return learning::at_least(node, value - offset);
  }
};

/// Gives each variable, all integer or Boolean, a view with its domain. Those that x = ±y + c ties together,
/// as `bool2int` and `bool_not` do too, share one variable of the problem.
std::vector<View> make_views(const Model& model, learning::Problem& problem);

}  // namespace utvpi::detail::flatzinc
