// A run as a process: its output, limits and signals.
#pragma once

#include <future>

#include "flatzinc/output/limits.hpp"
#include "flatzinc/solve.hpp"

namespace utvpi::detail::flatzinc {

/// Prints an error, and returns the status.
int refuse(const std::string& message, int status);

/// Before any thread starts. A write that fails is then reported where it is made.
void set_signal_handlers();

/// Parses the command line. For --help, --version or a usage error it returns the exit status, and prints the
/// text if `may_print`.
std::variant<Options, int> read_command(std::span<const std::string_view> words, bool may_print = true);

/// The calling thread reads the model and searches, and can block or loop at any point. So other threads
/// watch the limits and end the run.
class Process {
 public:
  /// Ends the process with the status, once all is printed. Several threads may call it.
  using Exit = std::function<void(int)>;

  /// Throws std::runtime_error if the output cannot be opened, or would overwrite an input.
  Process(const Options& options, Clock::time_point start, Exit exit_with);

  void run(const std::function<std::string()>& read);
  /// From another thread: prints the incumbent and the error, and exits.
  void abandon(const std::string& error);

  Reporter& reporter() { return reporter_; }
  FileSink& output() { return output_; }

 private:
  void end_at(StopReason limit);
  void exit_with(int status);
  [[nodiscard]] std::optional<StopReason> wait_for_limit() const;
  int watch();
  [[noreturn]] void show_progress();
  [[noreturn]] void keep_checkpoint();

  static inline Process* running = nullptr;  // for the terminate handler, which takes no arguments

  const Options& options_;
  const Exit exit_;
  const Limits limits_;
  FileSink output_;
  FileSink diagnostics_;
  Reporter reporter_;
  Run run_{options_, reporter_};
  std::promise<StopReason> limit_promise_;
  std::future<StopReason> reached_limit_ = limit_promise_.get_future();
};

}  // namespace utvpi::detail::flatzinc
