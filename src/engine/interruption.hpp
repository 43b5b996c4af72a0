// Cooperative interruption. Every loop that grows with the problem counts its steps at an interruption point.
// After each few thousand steps, the thread's scope is asked whether to stop, and if so the point throws.
//
// Whatever was being changed at that point is left half done. Its owner may read results and statistics from
// it, and must then destroy it. Counting has no other effect, so runs that are not stopped repeat exactly.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <utility>
#include <vector>

namespace utvpi::detail {

struct Interrupted {};

/// While it lives, it takes the place of the thread's earlier scope. A thread without one is never stopped.
class InterruptionScope {
 public:
  /// A step takes from a nanosecond to a microsecond.
  static constexpr std::int64_t kStepsPerCheck = 4096;

  /// Without `must_stop`, it shields code that is not written to be interrupted, such as a user's callback.
  explicit InterruptionScope(std::function<bool()> must_stop = {},
                             std::int64_t steps_per_check = kStepsPerCheck)
      : InterruptionScope(std::move(must_stop), steps_per_check, kNoBudget) {}
  InterruptionScope(const InterruptionScope&) = delete;
  InterruptionScope& operator=(const InterruptionScope&) = delete;
  ~InterruptionScope() {
    innermost = outer_;
    steps_left = outer_steps_left_;
  }

  static void count(std::int64_t steps) {
    steps_left -= steps;
    if (steps_left < 0) [[unlikely]]
      check();
  }

  /// Abandons the task, and returns false, once it has counted more steps than the budget. That happens at
  /// the same point on every run. The present scope can still interrupt it.
  template <class Task>
  static bool run_within(std::int64_t budget, Task&& task) {
    const InterruptionScope* outer = innermost;
    const InterruptionScope scope([outer] { return outer != nullptr && outer->must_stop(); },
                                  outer != nullptr ? outer->steps_per_check_ : kStepsPerCheck, budget);
    try {
      task();
      return true;
    } catch (const OverBudget&) {
      return false;
    }
  }

 private:
  struct OverBudget {};
  static constexpr std::int64_t kNoBudget = std::numeric_limits<std::int64_t>::max();

  InterruptionScope(std::function<bool()> must_stop, std::int64_t steps_per_check, std::int64_t budget)
      : must_stop_(std::move(must_stop)),
        steps_per_check_(steps_per_check),
        budget_(budget),
        outer_(innermost),
        outer_steps_left_(steps_left) {
    innermost = this;
    grant_steps();
  }

  [[nodiscard]] bool must_stop() const { return must_stop_ && must_stop_(); }
  void grant_steps() const {
    steps_left = std::min(steps_per_check_, budget_);
    budget_ -= steps_left;
  }

  [[gnu::noinline]] static void check() {
    if (innermost == nullptr) {
      steps_left = kNoBudget;
      return;
    }
    innermost->budget_ += steps_left;  // the steps beyond those granted
    if (innermost->budget_ < 0) throw OverBudget();
    innermost->grant_steps();
    if (innermost->must_stop()) throw Interrupted();
  }

  static inline thread_local const InterruptionScope* innermost = nullptr;
  static inline thread_local std::int64_t steps_left = 0;  // until the next check

  std::function<bool()> must_stop_;
  std::int64_t steps_per_check_;
  mutable std::int64_t budget_;  // not yet granted
  const InterruptionScope* outer_;
  std::int64_t outer_steps_left_;
};

/// May throw Interrupted.
inline void interruption_point(std::size_t steps = 1) {
  InterruptionScope::count(static_cast<std::int64_t>(steps));
}

/// The function, with an interruption point in each call. It is for the order of a long sort, and the like.
template <class Function = std::less<>>
auto interruptible(Function function = {}) {
  return [function](auto&&... arguments) {
    interruption_point();
    return function(std::forward<decltype(arguments)>(arguments)...);
  };
}

template <class Item>
std::vector<Item> copy_interruptibly(const std::vector<Item>& items) {
  std::vector<Item> copy;
  copy.reserve(items.size());
  for (const Item& item : items) {
    interruption_point();
    copy.push_back(item);
  }
  return copy;
}

/// Makes room for `more` items in a long vector, whose own reallocation could not be interrupted.
template <class Item>
void reserve_interruptibly(std::vector<Item>& items, std::size_t more) {
  constexpr std::size_t kBlock = 1U << 16U;
  if (items.size() < kBlock || items.size() + more <= items.capacity()) return;
  std::vector<Item> larger;
  larger.reserve(2 * (items.size() + more));
  for (std::size_t first = 0; first < items.size(); first += kBlock) {
    interruption_point(kBlock);
    larger.insert(larger.end(), items.data() + first, items.data() + std::min(first + kBlock, items.size()));
  }
  items.swap(larger);
}

/// Returns false if the task was interrupted.
template <class Task>
bool run_until_interrupted(Task&& task) {
  try {
    task();
    return true;
  } catch (const Interrupted&) {
    return false;
  }
}

}  // namespace utvpi::detail
