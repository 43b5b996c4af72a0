// fzn-utvpi, the FlatZinc solver.
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <gecode/support.hh>
#include <vector>

#include "flatzinc/options.hpp"
#include "flatzinc/reading/reader.hpp"
#include "flatzinc/reporter.hpp"
#include "flatzinc/solve.hpp"
#include "flatzinc/watchdog.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr std::size_t kReserveBytes = std::size_t{8} << 20;

// What the terminate handler needs, since it takes no arguments.
struct {
  Reporter* reporter = nullptr;
  std::string input;
  std::atomic<void*> reserve;  // freed to leave room for printing the best solution
} last_resort;

std::string describe_current_exception() {
  if (!std::current_exception()) return "internal error";
  try {
    throw;
  } catch (const InputError& error) {
    const std::string file = last_resort.input == "-" ? "standard input" : last_resort.input;
    return file + (error.line() == 0 ? "" : ", line " + std::to_string(error.line())) + ": " + error.what();
  } catch (const std::bad_alloc&) {
    return "out of memory";
  } catch (const Gecode::MemoryExhausted&) {
    return "out of memory";
  } catch (const std::exception& error) {
    return error.what();
  } catch (...) {
    return "internal error";
  }
}

/// Errors are left uncaught on purpose. This handler hears of them from every thread, Gecode's included, and
/// before the stack is unwound, while the model that the best solution needs is still there.
[[noreturn]] void report_uncaught_exception() {
  std::free(last_resort.reserve.exchange(nullptr));
  last_resort.reporter->fail(describe_current_exception());
}

[[noreturn]] void run(const Options& options, Clock::time_point start) {
  Reporter reporter(options, start);
  last_resort.reporter = &reporter;
  last_resort.input = options.input;
  last_resort.reserve = std::malloc(kReserveBytes);
  std::set_terminate(report_uncaught_exception);
  start_watchdog(options, reporter);
  const Model model = read_model_file(options.input);
  solve(model, options, reporter);
}

}  // namespace
}  // namespace utvpi::detail::flatzinc

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): see report_uncaught_exception
  using namespace utvpi::detail::flatzinc;
  const Clock::time_point start = Clock::now();
  // A write that fails is reported where it is made.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);

  Options options;
  try {
    options = parse_options(std::vector<std::string_view>(argv + 1, argv + argc));
  } catch (const UsageError& error) {
    std::fprintf(stderr, "Error: %s (see fzn-utvpi --help)\n", error.what());
    return 2;
  }
  if (!options.help && !options.version) run(options, start);
  write_or_exit(STDOUT_FILENO,
                options.help ? usage() : "fzn-utvpi " UTVPI_VERSION " (Gecode " GECODE_VERSION ")\n");
  return EXIT_SUCCESS;
}
