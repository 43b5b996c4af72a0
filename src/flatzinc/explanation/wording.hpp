// Turns pieces and user's constraints into formulas and citations.
#pragma once

#include <map>

#include "flatzinc/explanation/outline.hpp"

namespace utvpi::detail::flatzinc {

/// Several threads may use it at once.
class Wording {
 public:
  explicit Wording(const Outline& outline);

  /// A variable's name. An introduced variable is replaced by its defining expression, if that is short.
  [[nodiscard]] std::string value(Value value, int depth = 0) const;
  [[nodiscard]] std::string task(const Task& task) const;
  /// Its names, and the source location that its pieces have in common.
  [[nodiscard]] Citation user_constraint(const Pieces& user_constraint) const;
  /// A user's constraint, with those of its pieces that the conflict needs.
  [[nodiscard]] Explanation::Culprit culprit(const Pieces& user_constraint, const Pieces& kept,
                                             const std::map<std::uint32_t, Load>& loads) const;
  /// A bound that variables of one declaration share.
  [[nodiscard]] Citation declared_bound(const Pieces& group) const;
  /// The user's constraint, with the values of its generators, that this FlatZinc constraint belongs to.
  [[nodiscard]] Citation owner(std::uint32_t constraint) const;

 private:
  [[nodiscard]] std::optional<std::string> spell(std::uint32_t variable, int depth) const;
  /// The plain relation, if it is short.
  [[nodiscard]] std::optional<std::string> relation(const Arguments& arguments, int which, int depth) const;
  [[nodiscard]] std::string formula(const Piece& piece) const;
  [[nodiscard]] Citation source(const Piece& piece) const;

  const Outline& outline_;
  const Model& model_;
  std::map<std::string_view, std::string_view> item_names_;
};

}  // namespace utvpi::detail::flatzinc
