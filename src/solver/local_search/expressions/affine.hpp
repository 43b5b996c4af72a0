// The operands of the expression graph.
#pragma once

#include <algorithm>
#include <limits>
#include <tuple>
#include <vector>

#include "solver/model/values.hpp"

namespace utvpi::detail::solver::local {

/// A vertex of the expression graph, which holds one integer. Cell 0 is the constant 0.
using Cell = std::uint32_t;

/// The value of a decision that has not been made, and of what follows from it.
inline constexpr Weight kAbsent = std::numeric_limits<Weight>::min();
/// No value is larger in magnitude, so a sum of a few cannot overflow.
inline constexpr Weight kLargest = Weight{1} << 58;
inline constexpr Interval kAnyValue{-kLargest, kLargest};

inline Weight checked(Wide number) {
  if (number < -kLargest || number > kLargest) throw TooLarge("a constant passes 58 bits");
  return static_cast<Weight>(number);
}
inline Weight saturated(Wide number) {
  return static_cast<Weight>(std::clamp<Wide>(number, -kLargest, kLargest));
}
inline Weight ceil_div(Weight dividend, Weight divisor) { return -floor_div(-dividend, divisor); }

/// scale * cell + offset. A Boolean is one whose values are 0 and 1.
struct Affine {
  Weight scale = 0;
  Cell cell = 0;
  Weight offset = 0;

  [[nodiscard]] bool is_constant() const { return scale == 0; }
  /// Given the value of its cell.
  [[nodiscard]] Weight at(Weight value) const { return value == kAbsent ? kAbsent : scale * value + offset; }
  /// The values of its cell for which it lies in the range. It is not constant.
  [[nodiscard]] Interval preimage(Interval range) const {
    if (scale == 1) return {range.min - offset, range.max - offset};
    if (scale > 0) return {ceil_div(range.min - offset, scale), floor_div(range.max - offset, scale)};
    return {ceil_div(offset - range.max, -scale), floor_div(offset - range.min, -scale)};
  }

  Affine operator-() const { return {-scale, cell, -offset}; }
  Affine operator+(Wide shift) const { return {scale, cell, checked(offset + shift)}; }
  Affine operator!() const { return {-scale, cell, 1 - offset}; }
  bool operator==(const Affine&) const = default;
  bool operator<(const Affine& other) const {
    return std::tie(cell, scale, offset) < std::tie(other.cell, other.scale, other.offset);
  }
};
using Affines = std::vector<Affine>;

inline constexpr Affine kNo{0, 0, 0};
inline constexpr Affine kYes{0, 0, 1};

inline Affine constant(Wide value) { return {0, 0, checked(value)}; }
inline Affine whole(Cell cell) { return {1, cell, 0}; }

/// A linear expression.
struct Form {
  Form() = default;
  explicit Form(Affine operand) { add(operand); }
  /// minuend - subtrahend.
  Form(Affine minuend, Affine subtrahend) { add(minuend).add(subtrahend, -1); }

  Form& add(Affine operand, Weight factor = 1) {
    constant += Wide{operand.offset} * factor;
    if (!operand.is_constant()) terms.push_back({checked(Wide{operand.scale} * factor), operand.cell, 0});
    return *this;
  }
  /// Leaves one term for each cell, in their order.
  void merge() {
    std::sort(terms.begin(), terms.end());
    std::size_t kept = 0;
    for (const Affine term : terms) {
      if (kept > 0 && terms[kept - 1].cell == term.cell) {
        terms[kept - 1].scale = checked(terms[kept - 1].scale + term.scale);
      } else {
        terms[kept++] = term;
      }
    }
    terms.resize(kept);
    std::erase_if(terms, [](Affine term) { return term.is_constant(); });
  }
  Form operator-() const {
    Form negated = *this;
    for (Affine& term : negated.terms) term = -term;
    negated.constant = -constant;
    return negated;
  }
  Form operator+(Wide shift) const {
    Form shifted = *this;
    shifted.constant += shift;
    return shifted;
  }

  Affines terms;  // with no offsets
  Wide constant = 0;
};

}  // namespace utvpi::detail::solver::local
