// Signed variables, and the inequalities between them.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>

namespace utvpi::detail {

/// A signed variable: +x is 2x and -x is 2x + 1.
using Node = std::uint32_t;
using Weight = std::int64_t;
/// For what may pass a Weight on the way to a result that does not.
__extension__ using Wide = __int128;

/// The largest magnitude of a bound or a constant. The sum of any two fits a Weight.
inline constexpr Weight kValueLimit = (Weight{1} << 62) - 1;

inline constexpr Node kNoNode = std::numeric_limits<Node>::max();

constexpr Node plus(std::uint32_t variable) { return 2 * variable; }
constexpr Node minus(std::uint32_t variable) { return 2 * variable + 1; }
constexpr Node opposite(Node node) { return node ^ 1U; }
constexpr std::uint32_t variable_of(Node node) { return node >> 1U; }
constexpr bool is_minus(Node node) { return (node & 1U) != 0; }

/// Division that rounds down, for a positive divisor.
template <class Integer>
constexpr Integer floor_div(Integer dividend, Integer divisor) {
  return dividend / divisor - (dividend % divisor < 0 ? 1 : 0);
}

constexpr Weight floor_half(Weight value) { return value >> 1; }

/// p + q <= d. Its arcs are -q -> p and -p -> q, where u -> v says v <= u + d.
struct Inequality {
  Node p;
  Node q;
  Weight d;

  [[nodiscard]] constexpr Inequality negated() const { return {opposite(p), opposite(q), -d - 1}; }

  /// If the other one bounds -p - q, the width of the range that the two leave. Below 0 they cannot both
  /// hold, and from -1 on one of them must.
  [[nodiscard]] constexpr std::optional<Weight> width_with(const Inequality& other) const {
    const bool facing = (other.p == opposite(p) && other.q == opposite(q)) ||
                        (other.p == opposite(q) && other.q == opposite(p));
    return facing ? std::optional(d + other.d) : std::nullopt;
  }
};

}  // namespace utvpi::detail
