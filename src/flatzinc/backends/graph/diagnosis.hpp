// Finds an irreducible conflict among a model's unconditional UTVPI constraints and bounds.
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
  std::vector<Fact> cycle;  // a fact's larger side is the next one's smaller side, where that can be
  Wide shortfall = 0;       // 0 if only integrality fails
};

/// Prefers a conflict that needs no domain, and then one that needs no limit of the solver.
std::optional<Diagnosis> diagnose(const Model& model);

}  // namespace utvpi::detail::flatzinc::graph_only
