#include "flatzinc/watchdog.hpp"

#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <fstream>
#include <thread>

namespace utvpi::detail::flatzinc {
namespace {

constexpr std::chrono::nanoseconds kWatchPeriod = std::chrono::milliseconds(100);
constexpr std::chrono::seconds kProgressPeriod{2};

/// Linux grants more memory than it has, and then kills without warning. This is a little short of that.
std::int64_t usable_memory() {
  std::int64_t bytes = std::int64_t{::sysconf(_SC_PHYS_PAGES)} * ::sysconf(_SC_PAGE_SIZE);
  for (const char* path : {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    std::int64_t limit = 0;
    if (std::ifstream(path) >> limit && limit > 0) bytes = std::min(bytes, limit);
  }
  return bytes / 10 * 9;
}

[[noreturn]] void watch(const sigset_t& signals, Reporter& reporter) {
  const Clock::time_point deadline = reporter.deadline().value_or(Clock::time_point::max());
  const std::int64_t memory = usable_memory();
  Clock::time_point next_progress = Clock::now() + kProgressPeriod;
  while (true) {
    const Clock::time_point now = Clock::now();
    if (now >= deadline) reporter.interrupt("time limit reached");
    if (now >= next_progress) {
      reporter.show_counters();
      next_progress = now + kProgressPeriod;
    }
    if (peak_memory() > memory) reporter.fail("out of memory");
    const timespec wait{0, std::min<std::chrono::nanoseconds>(kWatchPeriod, deadline - now).count()};
    if (::sigtimedwait(&signals, nullptr, &wait) > 0) reporter.interrupt("interrupted");
  }
}

}  // namespace

void start_watchdog(const Options& options, Reporter& reporter) {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  if (options.catch_interrupt) sigaddset(&signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::thread([signals, &reporter] { watch(signals, reporter); }).detach();
}

}  // namespace utvpi::detail::flatzinc
