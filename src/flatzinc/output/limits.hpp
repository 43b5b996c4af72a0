// What ends a run from outside: the time limit, signals, and lack of memory.
#pragma once

#include <csignal>
#include <cstdint>
#include <optional>

#include "flatzinc/options.hpp"
#include "flatzinc/output/clock.hpp"

namespace utvpi::detail::flatzinc {

enum class Limit : std::uint8_t { Time, Signal, Memory };

/// For threads that start before the limits are known.
void block_signals(std::initializer_list<int> signals);

class Limits {
 public:
  /// Make it before any other thread starts, because threads inherit the signals that it blocks.
  Limits(const Options& options, Clock::time_point start);

  /// Waits for at most `period`.
  [[nodiscard]] std::optional<Limit> wait(Clock::duration period) const;

 private:
  sigset_t signals_{};
  Clock::time_point deadline_ = Clock::time_point::max();
  std::int64_t memory_;
};

}  // namespace utvpi::detail::flatzinc
