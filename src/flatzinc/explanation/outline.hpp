// Groups the FlatZinc constraints into the user's constraints: MiniZinc items and named expressions.
#pragma once

#include <vector>

#include "flatzinc/backends/source_names.hpp"
#include "flatzinc/explanation/definitions.hpp"

namespace utvpi::detail::flatzinc {

struct Outline {
  explicit Outline(const Model& model);

  /// The constraint that carries the piece's names and source location.
  [[nodiscard]] const Constraint& source_of(const Piece& piece) const {
    return model.constraints[piece.is_on_variable() ? *definitions.of(piece.index) : piece.index];
  }

  const Model& model;
  const SourceNames names;
  const Definitions definitions;
  /// In the model's order. Together with the total definitions and the other variables' domains, they are
  /// equivalent to the model.
  std::vector<Pieces> user_constraints;
  /// By constraint. For an unnamed definition, the first constraint that needs its variable; for any other,
  /// itself.
  std::vector<std::uint32_t> owners;
};

}  // namespace utvpi::detail::flatzinc
