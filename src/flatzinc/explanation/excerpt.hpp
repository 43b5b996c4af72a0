// Builds a submodel from some pieces of a model, with the variables and definitions that they need.
#pragma once

#include <vector>

#include "flatzinc/explanation/outline.hpp"

namespace utvpi::detail::flatzinc {

/// Which pieces the excerpt has, and in what form.
struct Scenario {
  Pieces fixed = {};
  /// Each group is guarded by a selector Boolean, for search under assumptions. One that has no half-reified
  /// form is posted unguarded.
  std::vector<Pieces> guarded = {};
  /// Inequalities that are all loosened by `amount`. With no amount, that is a variable in 1..`reach`, which
  /// the excerpt minimises.
  Pieces relaxed = {};
  std::optional<Integer> amount = {};
  /// Signed variables whose declared upper bounds are raised by `reach`.
  std::vector<Node> widened = {};
  Integer reach = 0;
};

struct Excerpt {
  Model model;
  std::vector<Value> guards;  // by guarded group; `true` for one that is posted unguarded
  /// For each resource, the index of its constraint in the excerpt and in the original.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> resources;
};

Excerpt make_excerpt(const Outline& outline, const Scenario& scenario);

}  // namespace utvpi::detail::flatzinc
