// A model of some pieces of another, with the variables and definitions that they need.
#pragma once

#include <vector>

#include "flatzinc/explanation/outline.hpp"

namespace utvpi::detail::flatzinc {

struct Scenario {
  Pieces fixed = {};
  /// Each holds if a Boolean of its own does, where that can be written.
  std::vector<Pieces> guarded = {};
  /// Inequalities that may all be exceeded by the `amount`. Without one, that is the objective, from 1 to
  /// `reach`.
  Pieces relaxed = {};
  std::optional<Integer> amount = {};
  /// Their declared upper bounds are raised by `reach`.
  std::vector<Node> widened = {};
  Integer reach = 0;
};

struct Excerpt {
  Model model;
  std::vector<Value> guards;  // `true` for pieces that hold regardless
  /// The constraints that are resources, and the ones that they stand for.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> resources;
};

Excerpt make_excerpt(const Outline& outline, const Scenario& scenario);

}  // namespace utvpi::detail::flatzinc
