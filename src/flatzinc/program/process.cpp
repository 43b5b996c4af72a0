#include "flatzinc/program/process.hpp"

#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <gecode/support/config.hpp>
#include <thread>

#include "flatzinc/output/paths.hpp"
#include "solver/bounds/abort_guard.hpp"
#include "solver/portfolio/peers.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr std::chrono::milliseconds kWatchPeriod{100};
constexpr std::chrono::seconds kProgressPeriod{2};
constexpr std::chrono::seconds kCheckpointPeriod{1};
/// Once a limit is reached, a reader that has taken nothing for this long is given up.
constexpr std::chrono::seconds kLongestStall{1};

const std::string& checked_output(const Options& options) {
  refuse_overwriting(options);
  return options.output;
}

}  // namespace

int refuse(const std::string& message, int status) {
  std::fprintf(stderr, "Error: %s\n", message.c_str());
  return status;
}

void set_signal_handlers() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGABRT, [](int /*signal*/) { solver::AbortGuard::escape(); });
}

std::variant<Options, int> read_command(std::span<const std::string_view> words, bool may_print) {
  constexpr int kMisuse = 2;
  Options options;
  try {
    options = parse_options(words);
  } catch (const UsageError& error) {
    return may_print ? refuse(error.what() + std::string(" (see fzn-utvpi --help)"), kMisuse) : EXIT_SUCCESS;
  }
  if (!options.help && !options.version) return options;
  const std::string text =
      options.help ? usage() : "fzn-utvpi " UTVPI_VERSION " (Gecode " GECODE_VERSION ")\n";
  const std::error_code error = FileSink(STDOUT_FILENO).write(may_print ? text : "");
  return error ? refuse("cannot write the output: " + error.message(), EXIT_FAILURE) : EXIT_SUCCESS;
}

Process::Process(const Options& options, Clock::time_point start, Exit exit_with)
    : options_(options),
      exit_(std::move(exit_with)),
      limits_(options, start),
      output_(checked_output(options)),
      diagnostics_(STDERR_FILENO),
      reporter_(options, start, output_, diagnostics_) {}

void Process::run(const std::function<std::string()>& read) {
  running = this;
  reporter_.reserve_memory();
  // An uncaught exception in any other thread, Gecode's included, ends the run through this handler.
  std::set_terminate([] { running->exit_with(running->run_.fail_on_current_exception()); });
  std::thread([this] { end_at(reached_limit_.get()); }).detach();
  std::thread([this] { exit_(watch()); }).detach();
  if (options_.verbose) std::thread([this] { show_progress(); }).detach();
  if (!options_.checkpoint.empty()) std::thread([this] { keep_checkpoint(); }).detach();
  exit_with(run_.solve(read));
}

void Process::abandon(const std::string& error) {
  if (options_.peers != nullptr) options_.peers->gather();
  exit_with(reporter_.fail(error));
}

void Process::end_at(StopReason limit) {
  if (limit == StopReason::Memory) return abandon("out of memory");
  if (limit == StopReason::ReaderGone) return abandon("cannot write the output: its reader has gone");
  if (options_.peers != nullptr) options_.peers->gather();
  exit_with(reporter_.interrupt(limit == StopReason::Time ? "time limit reached" : "interrupted"));
}

void Process::exit_with(int status) {
  const std::optional<std::string> error = run_.save_progress();
  exit_(error ? refuse(*error, EXIT_FAILURE) : status);
}

// MiniZinc reads the output through a pipe, so this is how the solver learns that MiniZinc has died. The
// death of a parent would not tell: a run whose shell has exited must go on.
std::optional<StopReason> Process::wait_for_limit() const {
  if (const std::optional<StopReason> limit = limits_.wait(kWatchPeriod)) return limit;
  const bool is_orphaned = output_.has_lost_reader() && !reporter_.status();
  return is_orphaned ? std::optional(StopReason::ReaderGone) : std::nullopt;
}

// The watchdog. It waits for a limit, and hands it to the thread in `end_at`. It never blocks on a lock or a
// write, so it can return an exit status if that thread is stuck because nobody reads the output.
int Process::watch() {
  std::optional<StopReason> limit;
  while (true) {
    if (limit) {
      std::this_thread::sleep_for(kWatchPeriod);
    } else {
      limit = wait_for_limit();
      if (limit) limit_promise_.set_value(*limit);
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

void Process::show_progress() {
  while (true) {
    std::this_thread::sleep_for(kProgressPeriod);
    reporter_.show_counters();
  }
}

// A failed write gives one warning, and the search goes on: a full disk should not end a long run.
void Process::keep_checkpoint() {
  bool was_failing = false;
  while (true) {
    std::this_thread::sleep_for(kCheckpointPeriod);
    const std::optional<std::string> error = run_.save_progress();
    if (error && !was_failing) reporter_.warn(*error);
    was_failing = error.has_value();
  }
}

}  // namespace utvpi::detail::flatzinc
