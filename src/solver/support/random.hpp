// The random numbers of the local searches.
#pragma once

#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "engine/node.hpp"

namespace utvpi::detail::solver {

/// A fast generator, since drawing random numbers is much of the cost of a move.
class RandomGenerator {
 public:
  explicit RandomGenerator(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    constexpr std::uint64_t kMixer = 0x9e3779b97f4a7c15;
    state_ += kMixer;
    const auto product = static_cast<Wide>(state_) * static_cast<Wide>((state_ ^ kSalt) >> 1U);
    return static_cast<std::uint64_t>(product >> 64U) ^ static_cast<std::uint64_t>(product);
  }
  /// Below `count`, which is positive.
  std::uint32_t below(std::size_t count) {
    return static_cast<std::uint32_t>((next() >> 32U) * count >> 32U);
  }
  /// Uniform in the open interval (0, 1).
  double fraction() { return (static_cast<double>(next() >> 12U) + 0.5) * 0x1p-52; }
  /// Log-uniform from 1 to `most`.
  double size(double most) { return std::floor(std::pow(most + 1, fraction())); }
  bool chance(double probability) { return fraction() < probability; }
  /// From `low` to `high`, which is no less.
  Weight between(Weight low, Weight high) {
    return low + static_cast<Weight>(next() % (static_cast<std::uint64_t>(high - low) + 1));
  }
  /// Of a range that is not empty.
  template <class Items>
  auto pick(const Items& items) {
    return items[below(items.size())];
  }
  template <class Item>
  void shuffle(std::vector<Item>& items) {
    for (std::size_t size = items.size(); size > 1; --size) std::swap(items[size - 1], items[below(size)]);
  }

 private:
  static constexpr std::uint64_t kSalt = 0xd1b54a32d192ed03;
  std::uint64_t state_;
};

}  // namespace utvpi::detail::solver
