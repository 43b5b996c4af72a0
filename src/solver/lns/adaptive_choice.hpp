// Adaptive LNS (Ropke and Pisinger, 2006): neighbourhoods get work by their gains, and each learns its size.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "solver/lns/lns.hpp"
#include "solver/support/allocator.hpp"

namespace utvpi::detail::solver {

/// An allocator among so many alternatives, which differ only in what they gain.
inline Allocator among_equals(std::size_t count) {
  Allocator allocator;
  for (std::size_t i = 0; i < count; ++i) allocator.open({.fixed = 0.4});
  return allocator;
}

class AdaptiveChoice {
 public:
  explicit AdaptiveChoice(std::size_t neighbourhoods)
      : allocator_(among_equals(neighbourhoods)), sizes_(neighbourhoods) {}

  /// The number of the next round's neighbourhood.
  std::size_t choose() { return chosen_ = allocator_.choose(); }
  /// The share of the candidates that it is to free.
  [[nodiscard]] double size() const { return sizes_[chosen_].share; }

  /// A size grows when its round is searched to the end and shrinks otherwise, so about half of them are.
  void record(const RoundResult& round) {
    constexpr double kFirstStep = 0.6;
    constexpr double kLeastStep = 0.08;
    allocator_.record_chosen(round.work, round.gain);
    auto& [share, rounds] = sizes_[chosen_];
    ++rounds;
    const double step = 1 + std::max(kLeastStep, kFirstStep / std::sqrt(rounds));
    // Near 1, the share that is kept takes the step.
    share = round.is_complete ? std::min(share * step, 1 - (1 - share) / step)
                              : std::max(share / step, 1 - (1 - share) * step);
    share = std::clamp(share, 1e-4, 0.99);
  }

  [[nodiscard]] double mean_size() const {
    double total = 0;
    for (const Size& size : sizes_) total += size.share;
    return total / static_cast<double>(sizes_.size());
  }

 private:
  struct Size {
    double share = 0.15;
    double rounds = 0;
  };

  Allocator allocator_;
  std::vector<Size> sizes_;
  std::size_t chosen_ = 0;
};

}  // namespace utvpi::detail::solver
