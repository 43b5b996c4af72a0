// A set of integers, such as a domain.
#pragma once

#include <optional>

#include "solver/local_search/expressions/affine.hpp"
#include "solver/support/random.hpp"

namespace utvpi::detail::solver::local {

struct ValueSet {
  std::vector<Interval> parts;  // in rising order, and apart

  [[nodiscard]] Weight min() const { return parts.front().min; }
  [[nodiscard]] Weight max() const { return parts.back().max; }
  [[nodiscard]] Weight size() const {
    Weight count = 0;
    for (const Interval part : parts) count += part.max - part.min + 1;
    return count;
  }
  [[nodiscard]] bool contains(Weight value) const { return at_least(value) == value; }

  /// The least member from that value on.
  [[nodiscard]] std::optional<Weight> at_least(Weight value) const {
    const auto part = std::ranges::partition_point(parts, [&](Interval each) { return each.max < value; });
    return part == parts.end() ? std::nullopt : std::optional(std::max(part->min, value));
  }
  [[nodiscard]] std::optional<Weight> at_most(Weight value) const {
    const auto part = std::ranges::partition_point(parts, [&](Interval each) { return each.min <= value; });
    return part == parts.begin() ? std::nullopt : std::optional(std::min(std::prev(part)->max, value));
  }

  [[nodiscard]] Weight draw(RandomGenerator& random) const {
    Weight place = random.between(0, size() - 1);
    auto part = parts.begin();
    for (; place > part->max - part->min; ++part) place -= part->max - part->min + 1;
    return part->min + place;
  }
  template <class Visit>
  void for_each(Visit visit) const {
    for (const Interval part : parts) {
      for (Weight value = part.min; value <= part.max; ++value) visit(value);
    }
  }

  [[nodiscard]] ValueSet complement() const {
    ValueSet rest;
    Weight next = -kLargest;
    for (const Interval part : parts) {
      if (next < part.min) rest.parts.push_back({next, part.min - 1});
      next = std::max(next, part.max + 1);
    }
    if (next <= kLargest) rest.parts.push_back({next, kLargest});
    return rest;
  }
  ValueSet operator&(const ValueSet& other) const {
    ValueSet both;
    for (auto a = parts.begin(), b = other.parts.begin(); a != parts.end() && b != other.parts.end();) {
      const Interval common{std::max(a->min, b->min), std::min(a->max, b->max)};
      if (common.min <= common.max) both.parts.push_back(common);
      ++(a->max < b->max ? a : b);
    }
    return both;
  }
  /// The values of the operand's cell for which the operand is a member.
  [[nodiscard]] ValueSet preimage(Affine operand) const {
    ValueSet values;
    for (const Interval part : parts) {
      const Interval own = operand.preimage(part);
      if (own.min <= own.max) values.parts.push_back(own);
    }
    if (operand.scale < 0) std::reverse(values.parts.begin(), values.parts.end());
    return values;
  }
};

}  // namespace utvpi::detail::solver::local
