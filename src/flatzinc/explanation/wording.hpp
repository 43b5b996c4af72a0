// Pieces and members in the user's words.
#pragma once

#include <map>

#include "flatzinc/explanation/outline.hpp"

namespace utvpi::detail::flatzinc {

/// Several threads may use it at once.
class Wording {
 public:
  explicit Wording(const Outline& outline);

  /// One that MiniZinc introduced is spelled out, as far as that is short.
  [[nodiscard]] std::string value(Value value, int depth = 0) const;
  [[nodiscard]] std::string task(const Task& task) const;
  /// Its names, and what the places of its pieces have in common.
  [[nodiscard]] Citation member(const Pieces& member) const;
  /// A member, and those of its pieces that matter.
  [[nodiscard]] Explanation::Culprit culprit(const Pieces& member, const Pieces& kept,
                                             const std::map<std::uint32_t, Load>& loads) const;
  /// A bound that variables of one declaration share.
  [[nodiscard]] Citation declared_bound(const Pieces& group) const;
  /// The user's constraint, in the round of its loops, that needs this one.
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
