#include "flatzinc/output/sink.hpp"

#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>

namespace utvpi::detail::flatzinc {
namespace {

// A pipe takes a piece of this size whole or not at all, so a short solution is never torn. The pieces of a
// long one show whether the reader is alive.
std::size_t piece_size_for(int descriptor) {
  constexpr std::size_t kFilePiece = std::size_t{1} << 20;
  struct stat status {};
  return ::fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) ? kFilePiece : PIPE_BUF;
}

bool becomes_writable(int descriptor, int milliseconds) {
  pollfd writable{descriptor, POLLOUT, 0};
  return ::poll(&writable, 1, milliseconds) > 0;
}

}  // namespace

FileSink::FileSink(int descriptor) : descriptor_(descriptor), piece_size_(piece_size_for(descriptor)) {}

std::error_code FileSink::write(std::string_view text) {
  ++writers_;
  const std::error_code error = write_pieces(text);
  --writers_;
  return error;
}

std::error_code FileSink::write_pieces(std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = ::write(descriptor_, text.data(), std::min(text.size(), piece_size_));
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
