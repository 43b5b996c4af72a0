// For each node, the watches on its upper bound, grouped by the value at which they trigger.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "solver/model/bounds.hpp"

namespace utvpi::detail::solver {

/// A node's range at the root is cut into a few equal bands, each with a `Band` of its own. So finding a
/// watch's place takes a shift, and a small move of a bound meets few watches, whatever the horizon.
template <class Band>
class WatchLists {
 public:
  /// Drops all watches, and cuts the ranges anew.
  void reset(const Box& root) {
    root_ = &root;
    nodes_.assign(root.node_count(), {});
    bands_.clear();
  }

  void grow() { nodes_.resize(root_->node_count()); }

  [[nodiscard]] bool watched(Node node) const { return nodes_[node].count != 0; }

  /// The band for a watch on `literal`, which is open at the root. A node's first call may move all bands.
  Band& band_for(Literal literal) {
    Cut& cut = nodes_[literal.node];
    if (cut.count == 0) cut_range(literal.node, cut);
    return bands_[cut.first + cut.band_of(literal.value)];
  }

  /// The first and last band that wait for a bound in [after, before).
  [[nodiscard]] std::pair<std::uint32_t, std::uint32_t> crossed(Node node, Weight before,
                                                                Weight after) const {
    const Cut& cut = nodes_[node];
    return {cut.first + cut.band_of(after),
            cut.first + std::min<std::uint64_t>(cut.band_of(before - 1), cut.count - 1)};
  }
  Band& operator[](std::uint32_t band) { return bands_[band]; }

 private:
  static constexpr int kBandBits = 3;

  struct Cut {
    Weight least = 0;
    std::uint32_t first = 0;
    std::uint8_t shift = 0;
    std::uint8_t count = 0;

    [[nodiscard]] std::uint64_t band_of(Weight bound) const {
      return static_cast<std::uint64_t>(bound - least) >> shift;
    }
  };

  void cut_range(Node node, Cut& cut) {
    const auto span = static_cast<std::uint64_t>(root_->width(node) - 1);
    cut.least = root_->lower(node);
    cut.first = static_cast<std::uint32_t>(bands_.size());
    cut.shift = static_cast<std::uint8_t>(std::max(static_cast<int>(std::bit_width(span)) - kBandBits, 0));
    cut.count = static_cast<std::uint8_t>((span >> cut.shift) + 1);
    bands_.resize(bands_.size() + cut.count);
  }

  const Box* root_ = nullptr;
  std::vector<Cut> nodes_;
  std::vector<Band> bands_;
};

}  // namespace utvpi::detail::solver
