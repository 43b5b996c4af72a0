// fzn-utvpi, the FlatZinc solver. Only this file ends the process, and it frees nothing first.
#include <cstdlib>
#include <vector>

#include "flatzinc/program/launch.hpp"
#include "flatzinc/program/process.hpp"
#include "flatzinc/reading/input_file.hpp"

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): see the terminate handler
  using namespace utvpi::detail::flatzinc;
  const Clock::time_point start = Clock::now();
  set_signal_handlers();
  const std::vector<std::string_view> words(argv + 1, argv + argc);
  const std::variant<Options, int> command = read_command(words);
  if (const int* status = std::get_if<int>(&command)) return *status;
  const auto& options = std::get<Options>(command);
  std::optional<Process> process;
  try {
    if (options.wants_processes()) return launch_processes(options, words);
    process.emplace(options, start, [](int status) { std::_Exit(status); });
  } catch (const std::runtime_error&) {
    return refuse(describe_current_exception(), EXIT_FAILURE);
  }
  process->run([&] { return read_file(options.input); });
}
