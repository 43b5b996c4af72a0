// The one kind of literal: an upper bound on a signed variable.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <utility>

#include "engine/node.hpp"

namespace utvpi::detail::learning {

/// node <= value. A Boolean is a variable over 0..1.
struct Literal {
  Node node;
  std::int32_t value;

  constexpr Literal operator!() const { return {opposite(node), ~value}; }
  constexpr bool operator==(const Literal&) const = default;
};

/// Variable 0 is the constant 0.
inline constexpr Node kZero = 0;
inline constexpr Literal kTrue{kZero, 0};
inline constexpr Literal kFalse = !kTrue;

/// No variable reaches either end of 32 bits, so clamping keeps the meaning.
constexpr Literal at_most(Node node, Weight value) {
  using Limits = std::numeric_limits<std::int32_t>;
  return {node, static_cast<std::int32_t>(std::clamp<Weight>(value, Limits::min(), Limits::max()))};
}
constexpr Literal at_least(Node node, Weight value) { return at_most(opposite(node), -value); }

}  // namespace utvpi::detail::learning
