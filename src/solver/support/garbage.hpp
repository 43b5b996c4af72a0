// Freeing a large problem can take longer than a caller will wait after its time limit. So past the limit,
// large objects are set aside for another thread to free.
#pragma once

#include <functional>
#include <future>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

namespace utvpi::detail::solver {

class Garbage {
 public:
  /// While it lives, the thread's Disposables go to that garbage. With null they are freed at once.
  class Scope {
   public:
    explicit Scope(Garbage* garbage) : outer_(std::exchange(of_thread, garbage)) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { of_thread = outer_; }

   private:
    Garbage* outer_;
  };

  struct Deleter {
    template <class Object>
    void operator()(Object* object) const {
      std::unique_ptr<Object> owned(object);
      if (of_thread != nullptr && of_thread->is_late_()) of_thread->add(std::move(owned));
    }
  };

  /// `is_late` must be thread-safe. If the destructor finds garbage, it starts a thread to free that, and
  /// replaces `freeing` by a future that waits for the new thread and all earlier ones.
  Garbage(std::function<bool()> is_late, std::future<void>& freeing)
      : is_late_(std::move(is_late)), freeing_(freeing) {}
  Garbage(const Garbage&) = delete;
  Garbage& operator=(const Garbage&) = delete;
  ~Garbage() {
    if (objects_.empty()) return;
    freeing_ = std::async([objects = std::move(objects_), earlier = std::move(freeing_)]() mutable {
      objects.clear();
      earlier = {};
    });
  }

  static Garbage* current() { return of_thread; }

 private:
  void add(std::shared_ptr<const void> object) {
    const std::lock_guard lock(mutex_);
    objects_.push_back(std::move(object));
  }

  static inline thread_local Garbage* of_thread = nullptr;

  std::function<bool()> is_late_;
  std::future<void>& freeing_;
  std::mutex mutex_;
  std::vector<std::shared_ptr<const void>> objects_;
};

/// The object may outlive whatever it refers to, so its destructor must do nothing but free memory.
template <class Object>
using Disposable = std::unique_ptr<Object, Garbage::Deleter>;

template <class Object, class... Arguments>
Disposable<Object> make_disposable(Arguments&&... arguments) {
  return Disposable<Object>(new Object(std::forward<Arguments>(arguments)...));
}

}  // namespace utvpi::detail::solver
