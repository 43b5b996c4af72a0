// The values that MiniZinc introduces. Their definitions forbid nothing, so they are never to blame.
#pragma once

#include <optional>
#include <vector>

#include "flatzinc/explanation/piece.hpp"
#include "flatzinc/predicates/narrowing.hpp"

namespace utvpi::detail::flatzinc {

class Definitions {
 public:
  explicit Definitions(const Model& model);

  /// The constraint that gives the variable a value, whatever values the others have.
  [[nodiscard]] std::optional<std::uint32_t> of(std::uint32_t variable) const {
    return total_[variable] ? claimed(variable) : std::nullopt;
  }
  /// The same, but it may have none, as an array has none at some indices.
  [[nodiscard]] std::optional<std::uint32_t> claimed(std::uint32_t variable) const {
    return claims_[variable];
  }
  /// Sets the bounds of a defined variable to those that follow from the others'.
  void derive(std::uint32_t variable, Bounds& bounds) const;

  /// The defined variables, each after those that it depends on.
  std::vector<std::uint32_t> order;
  /// What their domains say beyond their definitions. MiniZinc puts a constraint such as `max(a, b) <= 9`
  /// there.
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
