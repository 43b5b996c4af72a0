#include "flatzinc/output/sink.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <stdexcept>
#include <utility>

namespace utvpi::detail::flatzinc {
namespace {

unsigned type_of_file(int descriptor) {
  struct stat status {};
  return ::fstat(descriptor, &status) == 0 ? status.st_mode & S_IFMT : 0;
}

int open_output(const std::string& path) {
  const int descriptor =
      path.empty() ? STDOUT_FILENO : ::open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor >= 0) return descriptor;
  const std::string cause = std::generic_category().message(errno);
  throw std::runtime_error("cannot write to " + path + ": " + cause);
}

bool becomes_writable(int descriptor, int milliseconds) {
  pollfd writable{descriptor, POLLOUT, 0};
  return ::poll(&writable, 1, milliseconds) > 0;
}

}  // namespace

FileSink::FileSink(int descriptor) : descriptor_(descriptor), file_type_(type_of_file(descriptor)) {}

FileSink::FileSink(const std::string& path) : FileSink(open_output(path)) {
  has_old_text_ = !path.empty() && S_ISREG(file_type_);
}

std::error_code FileSink::discard_old_text() {
  const std::lock_guard lock(discarding_);
  if (!std::exchange(has_old_text_, false) || ::ftruncate(descriptor_, 0) == 0) return {};
  return {errno, std::generic_category()};
}

std::error_code FileSink::write(std::string_view text) {
  if (const std::error_code error = discard_old_text()) return error;
  ++writers_;
  const std::error_code error = write_pieces(text);
  --writers_;
  return error;
}

std::error_code FileSink::write_pieces(std::string_view text) {
  // A pipe takes a piece of PIPE_BUF bytes whole or not at all, so a short solution is never torn. The pieces
  // of a long one show whether the reader is alive.
  constexpr std::size_t kFilePiece = std::size_t{1} << 20;
  const std::size_t piece_size = S_ISREG(file_type_) ? kFilePiece : PIPE_BUF;
  while (!text.empty()) {
    const ssize_t written = ::write(descriptor_, text.data(), std::min(text.size(), piece_size));
    if (written >= 0) {
      text.remove_prefix(written);
      written_ += written;
    } else if (errno == EAGAIN) {
      becomes_writable(descriptor_, -1);
    } else if (errno != EINTR) {
      return {errno, std::generic_category()};
    }
  }
  return {};
}

std::error_code FileSink::close() {
  return ::close(descriptor_) == 0 ? std::error_code() : std::error_code(errno, std::generic_category());
}

void FileSink::write_unless_it_would_wait(std::string_view text) {
  if (writers_ == 0 && becomes_writable(descriptor_, 0)) write(text);
}

bool FileSink::has_lost_reader() const {
  // A terminal that hangs up sends SIGHUP, which a user may have chosen to ignore.
  if (!S_ISFIFO(file_type_) && !S_ISSOCK(file_type_)) return false;
  pollfd output{descriptor_, 0, 0};
  return ::poll(&output, 1, 0) > 0 && (output.revents & (POLLERR | POLLHUP)) != 0;
}

Clock::duration FileSink::stalled_for() {
  const Clock::time_point now = Clock::now();
  // A reader of a few bytes at a time frees no room for long, but what is unread in the pipe shrinks.
  int unread = 0;
  const bool waiting = writers_ > 0;
  if (waiting) ::ioctl(descriptor_, FIONREAD, &unread);
  const std::int64_t written = written_;
  if (!waiting || written != seen_written_ || unread != seen_unread_) last_progress_ = now;
  seen_written_ = written;
  seen_unread_ = unread;
  return now - last_progress_;
}

}  // namespace utvpi::detail::flatzinc
