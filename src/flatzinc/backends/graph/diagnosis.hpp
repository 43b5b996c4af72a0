// Finds a negative cycle among a model's unconditional UTVPI constraints and bounds, as a minimal
// unsatisfiable subset (MUS).
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/node.hpp"
#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc::graph_only {

/// An inequality of the model, and where it comes from.
struct Fact {
  enum class Origin : std::uint8_t {
    Stated,    // it is all that the constraint says
    Equality,  // it is one half of the constraint
    Row,       // of a constraint that holds many
    Implied,   // by a constraint that says more
    Domain,
  };

  Inequality inequality;
  Origin origin;
  std::uint32_t constraint = 0;
  std::uint32_t row = 0;
};

struct Diagnosis {
  std::vector<Fact> cycle;  // where possible in the order a + 1 <= b, b + 2 <= c, ...
  Wide shortfall = 0;       // by how much the cycle is negative; 0 if only integrality fails
};

/// Prefers a cycle of constraints alone, and then one that uses declared domains. The range of a `var int` is
/// never used.
std::optional<Diagnosis> diagnose(const Model& model);

}  // namespace utvpi::detail::flatzinc::graph_only
