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

/// The options; or, where there is nothing to solve, the exit status. Only if it `speaks`, it says why.
std::variant<Options, int> read_command(std::span<const std::string_view> words, bool speaks = true);

/// The calling thread reads and searches, and may be stuck in either or in a write. So other threads end the
/// run at a limit.
class Process {
 public:
  /// It gets the exit status when all is printed, and ends the process. Several threads may call it.
  using Leave = std::function<void(int)>;

  /// Throws std::runtime_error if it cannot open the output, or must not.
  Process(const Options& options, Clock::time_point start, Leave leave);

  void run(const std::function<std::string()>& read);
  /// From another thread, prints the best solution and the error, and leaves.
  void abandon(const std::string& error);

  Reporter& reporter() { return reporter_; }
  FileSink& output() { return output_; }

 private:
  void end_at(Limit limit);
  void leave(int status);
  [[nodiscard]] std::optional<Limit> wait_for_limit() const;
  int watch();
  [[noreturn]] void show_progress();
  [[noreturn]] void keep_checkpoint();

  static inline Process* running = nullptr;  // for the terminate handler, which takes no arguments

  const Options& options_;
  const Leave leave_;
  const Limits limits_;
  FileSink output_;
  FileSink diagnostics_;
  Reporter reporter_;
  Run run_{options_, reporter_};
  std::promise<Limit> announcement_;
  std::future<Limit> reached_limit_ = announcement_.get_future();
};

}  // namespace utvpi::detail::flatzinc
