// The smallest parts of a model that an explanation can keep or drop.
#pragma once

#include <vector>

#include "flatzinc/predicates/linear.hpp"
#include "flatzinc/predicates/tasks.hpp"

namespace utvpi::detail::flatzinc {

struct Piece {
  enum class Kind : std::uint8_t {
    Whole,  // a constraint
    Row,    // one of its tasks, relations or assumptions
    Bound,  // on a variable
    Holes,  // in its domain
  };

  static Piece whole(std::uint32_t constraint) { return {Kind::Whole, constraint}; }
  /// node <= limit.
  static Piece bound(Node node, Integer limit) {
    return {Kind::Bound, variable_of(node), 0, is_minus(node), limit};
  }

  [[nodiscard]] bool is_on_variable() const { return kind == Kind::Bound || kind == Kind::Holes; }
  [[nodiscard]] Node node() const { return negated ? minus(index) : plus(index); }

  Kind kind;
  std::uint32_t index;  // of the constraint or the variable
  std::uint32_t row = 0;
  bool negated = false;
  Integer limit = 0;
};

using Pieces = std::vector<Piece>;

/// The tasks, relations or assumptions of a whole constraint, as pieces. A piece that has none stays as it
/// is.
inline Pieces split(const Model& model, const Piece& piece) {
  if (piece.kind != Piece::Kind::Whole) return {piece};
  const Arguments arguments(model, model.constraints[piece.index]);
  const Predicate& predicate = arguments.predicate();
  const int relations = linear_count(arguments).value_or(0);
  std::size_t count = 0;
  if (predicate.resource != nullptr) {
    count = predicate.resource(arguments).tasks.size();
  } else if (predicate.assumes) {
    count = arguments.items(0).size();
  } else if (relations > 1) {
    count = relations;
  }
  Pieces rows;
  for (std::uint32_t row = 0; row < count; ++row) rows.push_back({Piece::Kind::Row, piece.index, row});
  return rows.empty() ? Pieces{piece} : rows;
}

/// Whether the piece involves at most one variable, so that MiniZinc may have folded it into a domain. With
/// `-g`, MiniZinc writes such domain changes as constraints.
inline bool narrows_domain(const Model& model, const Piece& piece) {
  if (piece.is_on_variable()) return true;
  std::optional<int> first;
  return !Arguments(model, model.constraints[piece.index]).any([&](Value value) {
    if (value.is_variable() && !first) first = value.number;
    return value.is_variable() && value.number != first;
  });
}

/// Whether the piece is a bound or unconditional linear inequalities, so that it can be relaxed by an amount.
inline bool is_inequality(const Model& model, const Piece& piece) {
  if (piece.is_on_variable())
    return piece.kind == Piece::Kind::Bound && model.variables[piece.index].type == Variable::Type::Int;
  const Arguments arguments(model, model.constraints[piece.index]);
  const Comparison comparison = arguments.predicate().linear.comparison;
  return linear_count(arguments) && comparison != Comparison::Equal && comparison != Comparison::Unequal &&
         model.bounds(arguments.control_boolean()).min == 1;
}

}  // namespace utvpi::detail::flatzinc
