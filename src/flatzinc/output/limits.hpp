// What ends a run from outside: the time limit, signals, lack of memory, and the loss of the output's reader.
#pragma once

#include <csignal>
#include <cstdint>
#include <optional>

#include "flatzinc/options.hpp"
#include "flatzinc/output/clock.hpp"
#include "flatzinc/output/memory.hpp"

namespace utvpi::detail::flatzinc {

enum class StopReason : std::uint8_t { Time, Signal, Memory, ReaderGone };

/// Blocks the signals in this thread and in those that it starts later.
void block_signals(std::initializer_list<int> signals);

/// The signals that ask a run to print its best solution and end.
class StopSignals {
 public:
  /// Make it before any other thread starts, because threads inherit the signals that it blocks.
  explicit StopSignals(const Options& options);

  /// Whether one comes within `period`.
  [[nodiscard]] bool wait(Clock::duration period) const;

 private:
  sigset_t signals_{};
};

class Limits {
 public:
  /// Make it before any other thread starts.
  Limits(const Options& options, Clock::time_point start);

  /// Waits for at most `period`. It never gives ReaderGone: the owner of the output tests for that.
  [[nodiscard]] std::optional<StopReason> wait(Clock::duration period) const;

 private:
  StopSignals signals_;
  Clock::time_point deadline_ = Clock::time_point::max();
  MemoryGuard memory_;
};

}  // namespace utvpi::detail::flatzinc
