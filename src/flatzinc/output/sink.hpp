// Where text goes: a file descriptor, or a string.
#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>
#include <string>
#include <string_view>
#include <system_error>

#include "flatzinc/output/clock.hpp"

namespace utvpi::detail::flatzinc {

/// Any thread may write to it.
class Sink {
 public:
  virtual ~Sink() = default;

  /// Writes all of `text`, however long that takes.
  virtual std::error_code write(std::string_view text) = 0;
  /// Some file systems report a failed write only now.
  virtual std::error_code close() { return {}; }
};

class StringSink final : public Sink {
 public:
  std::error_code write(std::string_view text) override {
    const std::lock_guard lock(mutex_);
    text_ += text;
    return {};
  }

  [[nodiscard]] std::string text() const {
    const std::lock_guard lock(mutex_);
    return text_;
  }

 private:
  mutable std::mutex mutex_;
  std::string text_;
};

class FileSink final : public Sink {
 public:
  explicit FileSink(int descriptor);
  /// Writes to a file, or to standard output if the path is empty. What the file holds stays until there is
  /// something to put in its place. Throws std::runtime_error.
  explicit FileSink(const std::string& path);

  std::error_code write(std::string_view text) override;
  std::error_code close() override;
  /// For one short line.
  void write_unless_it_would_wait(std::string_view text);

  /// Truncates the file. The first write calls it.
  std::error_code discard_old_text();

  /// Whether it is a pipe or a socket whose other end has been closed.
  [[nodiscard]] bool has_lost_reader() const;
  /// How long a write has been waiting without the reader taking anything. One thread calls it, regularly.
  Clock::duration stalled_for();

 private:
  std::error_code write_pieces(std::string_view text);

  const int descriptor_;
  const unsigned file_type_;  // as in st_mode
  std::mutex discarding_;
  bool has_old_text_ = false;
  std::atomic<int> writers_ = 0;
  std::atomic<std::int64_t> written_ = 0;

  // What `stalled_for` last saw.
  std::int64_t seen_written_ = 0;
  int seen_unread_ = 0;
  Clock::time_point last_progress_ = Clock::now();
};

}  // namespace utvpi::detail::flatzinc
