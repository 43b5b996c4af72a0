#include "flatzinc/program/launch.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <charconv>
#include <filesystem>
#include <iterator>
#include <sstream>

#include "flatzinc/output/limits.hpp"
#include "flatzinc/output/paths.hpp"
#include "flatzinc/output/sink.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr std::string_view kWrapped = "--wrapped=";
constexpr std::string_view kDigits = "0123456789abcdef";
constexpr const char* kPackages = "on Debian, install libopenmpi-dev and openmpi-bin";

std::string find_program() {
  const std::filesystem::path path =
      std::filesystem::read_symlink("/proc/self/exe").replace_filename("fzn-utvpi-mpi");
  if (::access(path.c_str(), X_OK) == 0) return path;
  throw std::runtime_error("--processes needs " + path.string() + ", which is built only with MPI: " +
                           kPackages + ", and build utvpi again with -DUTVPI_WITH_MPI=ON");
}

// NOLINTBEGIN(concurrency-mt-unsafe): this process has one thread
std::vector<std::string> local_launcher(int processes) {
  // Binding is off, since a process's threads need more than one core. The other settings skip the slow
  // search for networks and devices.
  for (const auto& [name, value] : {std::pair("OMPI_MCA_hwloc_base_binding_policy", "none"),
                                    {"OMPI_MCA_rmaps_base_oversubscribe", "1"},
                                    {"OMPI_MCA_oob_tcp_if_include", "lo"},
                                    {"HWLOC_COMPONENTS", "-gl,-opencl,-pci,-linuxio"},
                                    {"PMIX_MCA_gds", "hash"},
                                    {"OMPI_MCA_pml", "ob1"},
                                    {"OMPI_MCA_btl", "self,vader"},
                                    {"OMPI_MCA_orte_execute_quiet", "1"}})
    ::setenv(name, value, 0);
  // Open MPI refuses root by default. These processes only stand in for threads of the user's own run.
  if (::geteuid() == 0) {
    for (const char* name : {"OMPI_ALLOW_RUN_AS_ROOT", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM"})
      ::setenv(name, "1", 0);
  }
  return {"mpirun", "-host", "localhost:" + std::to_string(processes)};
}
// NOLINTEND(concurrency-mt-unsafe)

/// Starts the launcher in its own process group, so that a terminal's signal reaches it only through this
/// process. It gets SIGTERM if this process dies.
pid_t spawn(std::vector<std::string> command, bool passes_input) {
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string& word : command) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  std::array<int, 2> failure{};
  const pid_t child = ::pipe2(failure.data(), O_CLOEXEC) == 0 ? ::fork() : -1;
  int error = errno;
  if (child == 0) {
    ::setpgid(0, 0);
    ::prctl(PR_SET_PDEATHSIG, SIGTERM);
    sigset_t none{};
    pthread_sigmask(SIG_SETMASK, &none, nullptr);
    if (!passes_input) ::dup2(::open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    ::execvp(arguments.front(), arguments.data());
    error = errno;
    std::_Exit(::write(failure[1], &error, sizeof error) > 0 ? EXIT_FAILURE : EXIT_SUCCESS);
  }
  if (child > 0) {
    // A successful exec closes the child's end of the pipe, so nothing is read.
    ::close(failure[1]);
    if (::read(failure[0], &error, sizeof error) == 0) return child;
  }
  throw std::runtime_error("cannot run '" + command.front() + "': " + std::generic_category().message(error) +
                           (command.front() == "mpirun" ? "; " + std::string(kPackages) : ""));
}

}  // namespace

int launch_processes(const Options& options, std::span<const std::string_view> words) {
  // The first process checks this too, but its standard input is the launcher's pipe.
  refuse_overwriting(options);
  std::istringstream given(options.launcher);
  std::vector<std::string> command(std::istream_iterator<std::string>(given), {});
  if (command.empty()) command = local_launcher(options.processes);
  if (options.processes > 0) command.insert(command.end(), {"-n", std::to_string(options.processes)});
  command.insert(command.end(), {find_program(), wrap_words(words)});

  const StopSignals stop_signals(options);
  const FileSink output(STDOUT_FILENO);
  const pid_t child = spawn(std::move(command), options.input == "-");
  constexpr std::chrono::milliseconds kPeriod{5};
  int status = 0;
  int signals = 0;
  // The first two stop requests are sent as SIGUSR1, which a launcher forwards at once. After SIGTERM it
  // takes longer than MiniZinc waits.
  while (::waitpid(child, &status, WNOHANG) == 0) {
    // The processes write to the launcher, so only this one can see that the output's reader has gone.
    const bool is_orphaned = signals == 0 && options.output.empty() && output.has_lost_reader();
    if (!is_orphaned && !stop_signals.wait(kPeriod)) continue;
    ++signals;
    ::kill(child, signals <= 2 ? SIGUSR1 : SIGTERM);
  }
  if (WIFEXITED(status)) return WEXITSTATUS(status);
  if (signals > 0 && WTERMSIG(status) == SIGUSR1)
    return FileSink(options.output).write("=====UNKNOWN=====\n") ? EXIT_FAILURE : EXIT_SUCCESS;
  throw std::runtime_error("the launcher was ended by signal " + std::to_string(WTERMSIG(status)));
}

std::string wrap_words(std::span<const std::string_view> words) {
  std::string wrapped(kWrapped);
  for (const std::string_view word : words) {
    for (const unsigned char letter : word) wrapped += {kDigits[letter / 16], kDigits[letter % 16]};
    wrapped += "00";
  }
  return wrapped;
}

std::vector<std::string> unwrap_words(std::span<const std::string_view> words) {
  if (words.size() != 1 || !words.front().starts_with(kWrapped)) return {words.begin(), words.end()};
  std::vector<std::string> unwrapped(1);
  for (std::string_view rest = words.front().substr(kWrapped.size()); rest.size() >= 2;
       rest.remove_prefix(2)) {
    unsigned char letter = 0;
    std::from_chars(rest.data(), rest.data() + 2, letter, 16);
    if (letter == 0) {
      unwrapped.emplace_back();
    } else {
      unwrapped.back().push_back(static_cast<char>(letter));
    }
  }
  unwrapped.pop_back();
  return unwrapped;
}

}  // namespace utvpi::detail::flatzinc
