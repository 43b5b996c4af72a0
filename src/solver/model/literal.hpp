// The one kind of literal: an upper bound on a signed variable.
#pragma once

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <utility>
#include <vector>

#include "engine/node.hpp"

namespace utvpi::detail::solver {

/// node <= value. A Boolean is a variable over 0..1.
struct Literal {
  Node node;
  Weight value;

  constexpr Literal operator!() const { return {opposite(node), ~value}; }
  constexpr bool operator==(const Literal&) const = default;
};

using Literals = std::vector<Literal>;

/// Variable 0 is the constant 0.
inline constexpr Node kZero = 0;
inline constexpr Literal kTrue{kZero, 0};
inline constexpr Literal kFalse = !kTrue;

constexpr Literal at_most(Node node, Weight value) { return {node, value}; }
constexpr Literal at_least(Node node, Weight value) { return {opposite(node), -value}; }

inline void append_equality(Literals& literals, Node node, Weight value) {
  literals.insert(literals.end(), {at_most(node, value), at_least(node, value)});
}

/// A number that a constraint needs is beyond what the solver can hold. `what()` says which.
struct TooLarge : std::range_error {
  using std::range_error::range_error;
};

/// Clamps a value to just beyond every domain, where it fits a Weight and compares as before.
constexpr Weight as_bound(Wide value) {
  return static_cast<Weight>(std::clamp<Wide>(value, -kValueLimit - 1, kValueLimit + 1));
}

/// A value for each variable.
using Assignment = std::vector<Weight>;

inline Weight value_of(const Assignment& values, Node node) {
  return is_minus(node) ? -values[variable_of(node)] : values[variable_of(node)];
}
inline bool satisfies(const Assignment& values, Literal literal) {
  return value_of(values, literal.node) <= literal.value;
}
inline bool satisfies(const Assignment& values, const Inequality& inequality) {
  return value_of(values, inequality.p) + value_of(values, inequality.q) <= inequality.d;
}

}  // namespace utvpi::detail::solver
