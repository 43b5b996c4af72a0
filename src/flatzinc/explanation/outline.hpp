// A model as its author sees it: items and named expressions.
#pragma once

#include <vector>

#include "flatzinc/backends/source_names.hpp"
#include "flatzinc/explanation/definitions.hpp"

namespace utvpi::detail::flatzinc {

struct Outline {
  explicit Outline(const Model& model);

  /// The constraint that carries the piece's names and place.
  [[nodiscard]] const Constraint& source_of(const Piece& piece) const {
    return model.constraints[piece.is_on_variable() ? *definitions.of(piece.index) : piece.index];
  }

  const Model& model;
  const SourceNames names;
  const Definitions definitions;
  /// The user's constraints, in the model's order. With the definitions and the other variables' domains,
  /// they say all that it says.
  std::vector<Pieces> members;
  /// By constraint, the first that needs the value which it defines; or else itself.
  std::vector<std::uint32_t> owners;
};

}  // namespace utvpi::detail::flatzinc
