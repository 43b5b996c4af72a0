// A bit for each watch whose guard is undecided. Deep in a search they are few, and only they are read.
#pragma once

#include <bit>
#include <cstdint>
#include <numeric>
#include <vector>

#include "engine/network.hpp"

namespace utvpi::detail {

class OpenWatches {
 public:
  template <class Arc>
  explicit OpenWatches(const Network<Arc>& network)
      : first_word_(network.node_count() + 1), first_bit_((network.guard_count() + 1) / 2 + 1) {
    for (Node node = 0; node < network.node_count(); ++node) {
      first_word_[node + 1] =
          first_word_[node] +
          static_cast<std::uint32_t>((network.watches(node).size() + kWordBits - 1) / kWordBits);
      for (const Watch& watch : network.watches(node)) ++first_bit_[variable_of(watch.guard)];
    }
    std::partial_sum(first_bit_.begin(), first_bit_.end(), first_bit_.begin());
    words_.resize(first_word_.back());
    bits_.resize(first_bit_.back());
    for (Node node = 0; node < network.node_count(); ++node) {
      std::size_t bit = std::size_t{first_word_[node]} * kWordBits;
      for (const Watch& watch : network.watches(node)) {
        flip(bit);
        bits_[--first_bit_[variable_of(watch.guard)]] = bit++;
      }
    }
  }

  /// The guard's Boolean has been given a value, or has lost it.
  void toggle(Guard guard) {
    const std::uint32_t end = first_bit_[variable_of(guard) + 1];
    for (std::uint32_t i = first_bit_[variable_of(guard)]; i < end; ++i) flip(bits_[i]);
  }

  /// Visits the open ones of the node's `watches`, until `visit` returns false. It may also visit one that
  /// `visit` itself has closed.
  template <class Visit>
  bool each(Node node, const Watch* watches, Visit&& visit) const {
    const std::uint32_t end = first_word_[node + 1];
    for (std::uint32_t word = first_word_[node]; word < end; ++word) {
      const Watch* const part = watches + std::size_t{word - first_word_[node]} * kWordBits;
      for (std::uint64_t left = words_[word]; left != 0; left &= left - 1) {
        if (!visit(part[std::countr_zero(left)])) return false;
      }
    }
    return true;
  }

 private:
  static constexpr std::size_t kWordBits = 64;

  void flip(std::size_t bit) { words_[bit / kWordBits] ^= std::uint64_t{1} << (bit % kWordBits); }

  std::vector<std::uint32_t> first_word_;  // by node
  std::vector<std::uint64_t> words_;
  std::vector<std::uint32_t> first_bit_;  // by Boolean, a place in `bits_`
  std::vector<std::size_t> bits_;
};

}  // namespace utvpi::detail
