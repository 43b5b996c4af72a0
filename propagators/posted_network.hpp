// The part of a space's UTVPI constraints that never changes, shared by all its clones.
#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "engine/network.hpp"
#include "propagators/limits.hpp"

namespace utvpi::detail {

/// The result is at most the greatest of the operands and the floor. Another propagator sees to that.
struct Maximum {
  Node result;
  std::vector<Node> operands = {};
  Weight floor = -(Weight{1} << 40);  // so low that it stands for none
};

/// Constraints as they are posted. A deque grows without a second copy of itself.
struct Constraints {
  std::uint32_t integers = 0;
  std::uint32_t booleans = 0;
  std::deque<Inequality> always;
  std::vector<Conditional> conditional;
  std::vector<std::pair<Inequality, Inequality>> either;
  std::vector<std::uint32_t> surplus;  // per integer, the members of `always` that add nothing to its degree
  std::vector<Maximum> maxima;
  PropagatorLimits limits;
};

class PostedNetwork : public Network<PackedArc> {
 public:
  explicit PostedNetwork(Constraints constraints);

  /// The Booleans below this are Gecode's. Each one above it picks a side of an either-or.
  [[nodiscard]] std::uint32_t visible_booleans() const { return visible_booleans_; }
  [[nodiscard]] std::size_t boolean_count() const { return guard_count() / 2; }
  /// Whether `mixed` would stay right with this constraint in the graph.
  [[nodiscard]] bool keeps_sign_classes(const Inequality& inequality) const {
    return sign_class(inequality.p) == sign_class(opposite(inequality.q));
  }
  [[nodiscard]] const std::vector<std::uint32_t>& surplus() const { return surplus_; }
  [[nodiscard]] std::span<const Maximum> maxima() const { return maxima_; }
  [[nodiscard]] const PropagatorLimits& limits() const { return limits_; }

 private:
  std::vector<std::uint32_t> surplus_;
  std::uint32_t visible_booleans_;
  std::vector<Maximum> maxima_;
  PropagatorLimits limits_;
};

}  // namespace utvpi::detail
