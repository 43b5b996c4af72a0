// The definitions of the variables that MiniZinc introduces. A total definition, such as `m = max(a, b)`,
// forbids nothing, so it is never part of a conflict.
#pragma once

#include <optional>
#include <vector>

#include "flatzinc/explanation/piece.hpp"
#include "flatzinc/predicates/narrowing.hpp"

namespace utvpi::detail::flatzinc {

class Definitions {
 public:
  explicit Definitions(const Model& model);

  /// The index of the constraint that defines the variable as a total function of others.
  [[nodiscard]] std::optional<std::uint32_t> of(std::uint32_t variable) const {
    return total_[variable] ? claimed(variable) : std::nullopt;
  }
  /// The same, but the function may be partial, as `t[i]` is for an index out of range.
  [[nodiscard]] std::optional<std::uint32_t> claimed(std::uint32_t variable) const {
    return claims_[variable];
  }
  /// Sets the bounds of a defined variable to those that follow from the others'.
  void derive(std::uint32_t variable, Bounds& bounds) const;

  /// The variables with total definitions, in dependency order.
  std::vector<std::uint32_t> order;
  /// What their domains add to their definitions. MiniZinc turns `max(a, b) <= 9` into such a domain.
  Pieces restrictions;
  Bounds declared;

 private:
  [[nodiscard]] std::vector<std::uint32_t> sort_claims() const;
  [[nodiscard]] bool is_total(std::uint32_t variable, Bounds& bounds) const;
  void add_restrictions(std::uint32_t variable);

  const Model& model_;
  std::vector<std::optional<std::uint32_t>> claims_;
  std::vector<bool> total_;
};

/// The largest magnitude that an explanation gives a variable of the model.
inline Integer widest_value(const Model& model) {
  return model.has_wide_numbers ? kValueLimit : kGecodeLimit;
}

}  // namespace utvpi::detail::flatzinc
