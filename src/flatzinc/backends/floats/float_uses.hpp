// The constraints on floats, and for each float those that mention it.
#pragma once

#include <optional>
#include <vector>

#include "flatzinc/predicates/float_forms.hpp"

namespace utvpi::detail::flatzinc {

struct FloatUse {
  std::optional<FloatRow> row;
  FloatDefinition function;    // if there is no row
  std::optional<int> claimed;  // the variable that MiniZinc says it defines
  std::uint32_t line = 0;

  /// As a definition of that variable, if it can be read so.
  [[nodiscard]] std::optional<FloatDefinition> definition_of(int variable) const;
  /// Calls `visit` with each of its variables, but for a row's Boolean.
  void for_each_variable(const std::function<void(int)>& visit) const;
};

/// Nothing if the constraint is neither a row nor a function.
std::optional<FloatUse> read_float_use(const Arguments& arguments);

/// What is known while the graph of the floats is built.
struct FloatUses {
  const Model& model;
  std::vector<FloatUse> all = {};
  // By variable.
  std::vector<std::vector<int>> by_variable = {};  // indices into `all`, each once
  std::vector<FloatInterval> declared = {};
  std::vector<bool> known = {};  // to be a function of integers

  [[nodiscard]] FloatInterval declared_range(Value value) const;
  [[nodiscard]] bool is_objective(int variable) const;
  /// Whether the objective gets worse as that variable, being the objective, moves in a direction, -1 or 1.
  [[nodiscard]] bool harms_objective(int variable, double direction) const;
  /// The declared bound in that direction, if there is one.
  [[nodiscard]] std::optional<double> bound(int variable, double direction) const;
  /// Whether the definition has a value, and none beyond the result's bound in that direction, whatever
  /// values its floats have.
  [[nodiscard]] bool always_fits(const FloatDefinition& definition, double direction) const;
};

/// variable = constant, for a constant that MiniZinc has printed.
FloatRow equal_to(int variable, double constant);

}  // namespace utvpi::detail::flatzinc
