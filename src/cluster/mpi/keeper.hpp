// A process may be killed, and MPI may end it without warning when another is. So it runs under a small
// parent process, which holds the text of its best solution and prints that if the child dies silently.
#pragma once

#include <csignal>
#include <mutex>
#include <string>
#include <string_view>

namespace utvpi::detail::cluster {

class Keeper {
 public:
  /// Before MPI or any thread starts. It forks, and returns only in the child. The parent passes on the
  /// signals that are blocked, and ends with the child's status. An empty path stands for standard output.
  /// Throws std::system_error.
  explicit Keeper(const std::string& output);

  /// Replaces the text that the parent would print. Any thread may call it.
  void hold(std::string_view text);
  /// The parent will print nothing.
  void dismiss();

 private:
  std::mutex mutex_;
  int pipe_ = -1;
};

}  // namespace utvpi::detail::cluster
