#include "flatzinc/output/limits.hpp"

#include <algorithm>

#include "flatzinc/output/memory.hpp"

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

Limits::Limits(const Options& options, Clock::time_point start) : memory_(usable_memory()) {
  // The clock counts nanoseconds in 64 bits, so a limit of centuries has to mean none.
  constexpr std::int64_t kLongestLimitMs = std::int64_t{1} << 42;
  if (options.time_limit_ms != 0 && options.time_limit_ms <= kLongestLimitMs) {
    deadline_ = start + std::chrono::milliseconds(options.time_limit_ms);
  }
  sigemptyset(&signals_);
  sigaddset(&signals_, SIGTERM);
  sigaddset(&signals_, SIGXCPU);
  if (options.peers != nullptr) sigaddset(&signals_, SIGUSR1);
  if (!is_ignored(SIGHUP)) sigaddset(&signals_, SIGHUP);  // as it is under nohup
  if (options.catch_interrupt) sigaddset(&signals_, SIGINT);
  pthread_sigmask(SIG_BLOCK, &signals_, nullptr);
}

std::optional<Limit> Limits::wait(Clock::duration period) const {
  using std::chrono::nanoseconds;
  const std::int64_t pause = nanoseconds(std::clamp(deadline_ - Clock::now(), {}, period)).count();
  const timespec timeout{pause / std::nano::den, pause % std::nano::den};
  if (::sigtimedwait(&signals_, nullptr, &timeout) > 0) return Limit::Signal;
  if (Clock::now() >= deadline_) return Limit::Time;
  return peak_memory() > memory_ ? std::optional(Limit::Memory) : std::nullopt;
}

}  // namespace utvpi::detail::flatzinc
