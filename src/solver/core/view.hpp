// A signed variable plus a constant.
#pragma once

#include "solver/core/literal.hpp"

namespace utvpi::detail::solver {

struct View {
  Node node;
  Wide offset;

  View operator-() const { return {opposite(node), -offset}; }
  [[nodiscard]] Literal at_most(Weight value) const {
    return solver::at_most(node, as_bound(value - offset));
  }
  [[nodiscard]] Literal at_least(Weight value) const {
    return solver::at_least(node, as_bound(value - offset));
  }
};

}  // namespace utvpi::detail::solver
