// fzn-utvpi, the FlatZinc solver. Only this file ends the process, and it frees nothing first.
#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <future>
#include <gecode/support/config.hpp>
#include <thread>
#include <vector>

#include "flatzinc/output/limits.hpp"
#include "flatzinc/reading/reader.hpp"
#include "flatzinc/solve.hpp"
#include "solver/relaxation/abort_guard.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr std::chrono::milliseconds kWatchPeriod{100};
constexpr std::chrono::seconds kProgressPeriod{2};
/// Once a limit is reached, a reader that has taken nothing for this long is given up.
constexpr std::chrono::seconds kLongestStall{1};

/// The main thread reads and searches, and may be stuck in either or in a write. So other threads end the run
/// at a limit.
class Process {
 public:
  Process(const Options& options, Clock::time_point start, int output)
      : options_(options),
        limits_(options, start),
        output_(output),
        reporter_(options, start, output_, diagnostics_) {}

  [[noreturn]] void run() {
    running = this;
    reporter_.reserve_memory();
    // This hears of an error in any other thread, Gecode's included.
    std::set_terminate([] { std::_Exit(running->run_.fail_on_current_exception()); });
    std::thread([this] { std::_Exit(end_at(reached_limit_.get())); }).detach();
    std::thread([this] { std::_Exit(watch()); }).detach();
    if (options_.verbose) std::thread([this] { show_progress(); }).detach();
    std::_Exit(run_.solve([this] { return read_model_file(options_.input); }));
  }

 private:
  int end_at(Limit limit) {
    if (limit == Limit::Memory) return reporter_.fail("out of memory");
    return reporter_.interrupt(limit == Limit::Time ? "time limit reached" : "interrupted");
  }

  /// It never waits for a lock or a reader. Returns only if the run cannot end because nobody reads.
  int watch() {
    std::optional<Limit> limit;
    while (true) {
      if (limit) {
        std::this_thread::sleep_for(kWatchPeriod);
      } else if ((limit = limits_.wait(kWatchPeriod))) {
        announcement_.set_value(*limit);
      }
      const bool output_stalled = output_.stalled_for() >= kLongestStall;
      const bool diagnostics_stalled = diagnostics_.stalled_for() >= kLongestStall;
      if (limit && output_stalled) {
        diagnostics_.write_unless_it_would_wait("Error: cannot write the output: nobody is reading it\n");
        return EXIT_FAILURE;
      }
      if (const auto status = reporter_.status(); limit && diagnostics_stalled && status) return *status;
    }
  }

  [[noreturn]] void show_progress() {
    while (true) {
      std::this_thread::sleep_for(kProgressPeriod);
      reporter_.show_counters();
    }
  }

  static inline Process* running = nullptr;  // for the terminate handler, which takes no arguments

  const Options& options_;
  const Limits limits_;
  FileSink output_;
  FileSink diagnostics_{STDERR_FILENO};
  Reporter reporter_;
  Run run_{options_, reporter_};
  std::promise<Limit> announcement_;
  std::future<Limit> reached_limit_ = announcement_.get_future();
};

int refuse(const std::string& message, int status) {
  std::fprintf(stderr, "Error: %s\n", message.c_str());
  return status;
}

int run_command(const std::vector<std::string_view>& words) {
  const Clock::time_point start = Clock::now();
  Options options;
  try {
    options = parse_options(words);
  } catch (const UsageError& error) {
    return refuse(error.what() + std::string(" (see fzn-utvpi --help)"), 2);
  }
  if (options.help || options.version) {
    const std::error_code error =
        FileSink(STDOUT_FILENO)
            .write(options.help ? usage() : "fzn-utvpi " UTVPI_VERSION " (Gecode " GECODE_VERSION ")\n");
    return error ? refuse("cannot write the output: " + error.message(), EXIT_FAILURE) : EXIT_SUCCESS;
  }
  const int output = options.output.empty()
                         ? STDOUT_FILENO
                         : ::open(options.output.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (output < 0) {
    const std::string cause = std::generic_category().message(errno);
    return refuse("cannot write to " + options.output + ": " + cause, EXIT_FAILURE);
  }
  Process(options, start, output).run();
}

}  // namespace
}  // namespace utvpi::detail::flatzinc

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): see the terminate handler
  // A write that fails is reported where it is made.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGABRT, [](int /*signal*/) { utvpi::detail::solver::AbortGuard::escape(); });
  return utvpi::detail::flatzinc::run_command({argv + 1, argv + argc});
}
