// Union-find with path halving.
#pragma once

#include <cstdint>
#include <numeric>
#include <vector>

#include "engine/interruption.hpp"

namespace utvpi::detail::solver {

class Partition {
 public:
  explicit Partition(std::size_t count) : parent_(count) { std::iota(parent_.begin(), parent_.end(), 0); }

  std::uint32_t root(std::uint32_t item) {
    interruption_point();
    for (; parent_[item] != item; item = parent_[item]) parent_[item] = parent_[parent_[item]];
    return item;
  }
  /// The root of `b` becomes the root of both.
  void join(std::uint32_t a, std::uint32_t b) {
    const std::uint32_t kept = root(b);
    parent_[root(a)] = kept;
  }

 private:
  std::vector<std::uint32_t> parent_;
};

}  // namespace utvpi::detail::solver
