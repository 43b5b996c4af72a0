// Gecode's accumulated failure count, kept for each constraint instead of the one propagator.
#pragma once

#include <algorithm>
#include <cstdint>
#include <unordered_map>
#include <vector>

namespace utvpi::detail {

class FailureWeights {
 public:
  static constexpr std::uint32_t kNobody = UINT32_MAX;

  /// Nothing is counted until a brancher asks.
  [[nodiscard]] bool wanted() const { return !by_variable_.empty(); }
  void start(std::size_t variables, double decay) {
    by_variable_.resize(variables);
    growth_ = 1 / decay;
  }

  /// The constraint between `a` and `b` failed, under the Boolean `guard` or kNobody.
  void blame(std::uint32_t a, std::uint32_t b, std::uint32_t guard) {
    const std::uint64_t pair = std::uint64_t{std::min(a, b)} << 32U | std::max(a, b);
    double& weight = by_pair_.try_emplace(pair, 1.0).first->second;
    const double gain = growth_ * (weight + 1) - weight;
    weight += gain;
    for (const std::uint32_t variable : {a, b, guard}) {
      if (variable != kNobody) by_variable_[variable] += gain;
    }
    if (weight < kRescaleAbove) return;
    for (auto& entry : by_pair_) entry.second /= kRescaleAbove;
    for (double& sum : by_variable_) sum /= kRescaleAbove;
  }

  [[nodiscard]] double of(std::uint32_t variable) const { return by_variable_[variable]; }

 private:
  static constexpr double kRescaleAbove = 1e50;  // as in Gecode, whose counts are added to these

  std::unordered_map<std::uint64_t, double> by_pair_;
  std::vector<double> by_variable_;
  double growth_ = 1;
};

}  // namespace utvpi::detail
