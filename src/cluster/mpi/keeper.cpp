// On the pipe, a zero byte ends each text. One that is cut short does not count.
#include "cluster/mpi/keeper.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <system_error>
#include <thread>
#include <utility>

#include "flatzinc/program/process.hpp"

namespace utvpi::detail::cluster {
namespace {

/// A launcher that sees a process fail may kill the others at once, and drop what they have yet to print.
constexpr std::chrono::milliseconds kLingering{500};
constexpr int kSignalled = 128;

std::string last_text_in(int pipe) {
  std::string last;
  std::string next;
  std::array<char, std::size_t{1} << 16U> block{};
  for (ssize_t count = 0; (count = ::read(pipe, block.data(), block.size())) > 0;) {
    for (const char letter : std::string_view(block.data(), count)) {
      if (letter == '\0')
        last = std::exchange(next, {});
      else
        next += letter;
    }
  }
  return last;
}

[[noreturn]] void pass_signals_on(pid_t child) {
  sigset_t blocked{};
  pthread_sigmask(SIG_BLOCK, nullptr, &blocked);
  for (int signal = 0;;) {
    if (::sigwait(&blocked, &signal) == 0) ::kill(child, signal);
  }
}

int keep(pid_t child, int pipe, const std::string& output) {
  ::prctl(PR_SET_NAME, "utvpi-keeper");
  std::thread(pass_signals_on, child).detach();
  if (const std::string text = last_text_in(pipe); !text.empty()) {
    const int file = output.empty() ? STDOUT_FILENO : ::open(output.c_str(), O_WRONLY | O_APPEND);
    static_cast<void>(flatzinc::FileSink(file).write(text));
  }
  // The child is reaped last, so that its number cannot pass to a process that would get its signals.
  siginfo_t end{};
  if (::waitid(P_PID, child, &end, WEXITED | WNOWAIT) != 0) return EXIT_FAILURE;
  const int status = end.si_code == CLD_EXITED
                         ? end.si_status
                         : flatzinc::refuse("a process was ended by signal " + std::to_string(end.si_status),
                                            kSignalled + end.si_status);
  if (status != EXIT_SUCCESS) std::this_thread::sleep_for(kLingering);
  return status;
}

}  // namespace

Keeper::Keeper(const std::string& output) {
  std::array<int, 2> ends{};
  std::signal(SIGCHLD, SIG_DFL);
  const pid_t child = ::pipe2(ends.data(), O_CLOEXEC) == 0 ? ::fork() : -1;
  if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  ::close(ends[child == 0 ? 0 : 1]);
  if (child > 0) {
    const int status = keep(child, ends[0], output);
    ::waitpid(child, nullptr, WNOHANG);
    std::_Exit(status);
  }
  ::prctl(PR_SET_PDEATHSIG, SIGTERM);
  pipe_ = ends[1];
}

void Keeper::hold(std::string_view text) {
  const std::lock_guard lock(mutex_);
  if (pipe_ >= 0) static_cast<void>(flatzinc::FileSink(pipe_).write(std::string(text) + '\0'));
}

void Keeper::dismiss() {
  const std::lock_guard lock(mutex_);
  if (pipe_ < 0) return;
  static_cast<void>(flatzinc::FileSink(pipe_).write(std::string(1, '\0')));
  ::close(std::exchange(pipe_, -1));
}

}  // namespace utvpi::detail::cluster
