// Runs Gecode's search as a coroutine, so that it can be suspended anywhere, even inside a propagator.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <future>
#include <mutex>
#include <optional>

#include "flatzinc/listener.hpp"

namespace utvpi::detail::flatzinc {

/// The search has its own thread, which blocks whenever the caller runs.
class SearchCoroutine {
 public:
  explicit SearchCoroutine(std::function<Outcome()> search) : search_(std::move(search)) {}

  /// Ends the search and its thread. It must be called before anything that the search uses is destroyed.
  void cancel() {
    {
      const std::lock_guard lock(mutex_);
      cancelled_ = true;
      allowed_ = -1;
    }
    changed_.notify_all();
    if (result_.valid()) result_.wait();
  }

  /// Lets the search do `work` more units. Returns its outcome if it ends, and rethrows its exception.
  std::optional<Outcome> resume(std::int64_t work) {
    std::unique_lock lock(mutex_);
    allowed_ = spent_ + work;
    waiting_ = false;
    if (!result_.valid()) result_ = std::async(std::launch::async, [this] { return run(); }).share();
    changed_.notify_all();
    changed_.wait(lock, [this] { return waiting_ || ended_; });
    const bool ended = ended_;
    lock.unlock();
    return ended ? std::optional(result_.get()) : std::nullopt;
  }

  /// Any of the search's threads calls this to charge work. It blocks while the turn is over, and returns
  /// false once the search is cancelled.
  bool spend(std::int64_t work) {
    if (spent_.fetch_add(work, std::memory_order_relaxed) < allowed_.load(std::memory_order_relaxed))
      return true;
    std::unique_lock lock(mutex_);
    while (!cancelled_ && spent_ >= allowed_) {
      waiting_ = true;
      changed_.notify_all();
      changed_.wait(lock, [this] { return cancelled_ || !waiting_ || spent_ < allowed_; });
    }
    return !cancelled_;
  }

  [[nodiscard]] bool cancelled() const { return cancelled_; }
  [[nodiscard]] std::int64_t spent() const { return spent_; }

 private:
  Outcome run() {
    const auto announce_end = [this] {
      const std::lock_guard lock(mutex_);
      ended_ = true;
      changed_.notify_all();
    };
    try {
      const Outcome outcome = search_();
      announce_end();
      return outcome;
    } catch (...) {
      announce_end();
      throw;
    }
  }

  std::function<Outcome()> search_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<std::int64_t> spent_ = 0;
  std::atomic<std::int64_t> allowed_ = 0;
  std::atomic<bool> cancelled_ = false;
  bool waiting_ = false;
  bool ended_ = false;
  std::shared_future<Outcome> result_;
};

}  // namespace utvpi::detail::flatzinc
