#include "flatzinc/output/limits.hpp"

#include <algorithm>

namespace utvpi::detail::flatzinc {
namespace {

bool is_ignored(int signal) {
  struct sigaction action {};
  return ::sigaction(signal, nullptr, &action) == 0 && action.sa_handler == SIG_IGN;
}

}  // namespace

void block_signals(std::initializer_list<int> signals) {
  sigset_t set{};
  sigemptyset(&set);
  for (const int signal : signals) sigaddset(&set, signal);
  pthread_sigmask(SIG_BLOCK, &set, nullptr);
}

StopSignals::StopSignals(const Options& options) {
  sigemptyset(&signals_);
  for (const int signal : {SIGTERM, SIGXCPU, SIGUSR1}) sigaddset(&signals_, signal);
  if (!is_ignored(SIGHUP)) sigaddset(&signals_, SIGHUP);  // as it is under nohup
  if (options.catch_interrupt) sigaddset(&signals_, SIGINT);
  pthread_sigmask(SIG_BLOCK, &signals_, nullptr);
}

bool StopSignals::wait(Clock::duration period) const {
  const std::int64_t pause = std::chrono::nanoseconds(period).count();
  const timespec timeout{pause / std::nano::den, pause % std::nano::den};
  return ::sigtimedwait(&signals_, nullptr, &timeout) > 0;
}

Limits::Limits(const Options& options, Clock::time_point start) : signals_(options) {
  // The clock counts nanoseconds in 64 bits, so a limit of centuries has to mean none.
  constexpr std::int64_t kLongestLimitMs = std::int64_t{1} << 42;
  if (options.time_limit_ms != 0 && options.time_limit_ms <= kLongestLimitMs) {
    deadline_ = start + std::chrono::milliseconds(options.time_limit_ms);
  }
}

std::optional<StopReason> Limits::wait(Clock::duration period) const {
  if (signals_.wait(std::clamp(deadline_ - Clock::now(), {}, period))) return StopReason::Signal;
  if (Clock::now() >= deadline_) return StopReason::Time;
  return memory_.is_short(peak_memory()) ? std::optional(StopReason::Memory) : std::nullopt;
}

}  // namespace utvpi::detail::flatzinc
