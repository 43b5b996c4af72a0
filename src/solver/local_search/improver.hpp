// The interface of a local search on a scheduling instance.
#pragma once

#include <cmath>
#include <random>
#include <string_view>

#include "solver/local_search/schedule.hpp"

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

 private:
  static constexpr std::uint64_t kSalt = 0xd1b54a32d192ed03;
  std::uint64_t state_;
};

class Improver {
 public:
  Improver(const SchedulingInstance& instance, std::string_view name) : name(name), best(instance) {}
  virtual ~Improver() = default;

  /// Begins a run of about `work`. It may start from `known`, and then skips that share of its cooling.
  virtual void begin(const Schedule& known, std::int64_t work, double skipped) = 0;
  virtual void step() = 0;
  [[nodiscard]] virtual std::int64_t work() const = 0;
  /// The least work for which a run is worth starting.
  [[nodiscard]] virtual std::int64_t least_work() const = 0;

  const std::string_view name;
  Schedule best;  // of this run
  std::int64_t moves = 0;
};

}  // namespace utvpi::detail::solver
