// Passes on what Gecode's search says while it takes turns, and keeps what the other search wants to know.
#pragma once

#include <atomic>
#include <mutex>

#include "flatzinc/backends/listener_proxy.hpp"

namespace utvpi::detail::flatzinc {

class Relay final : public ListenerProxy {
 public:
  /// After `most_shared` solutions of an enumeration, this search is the one to go on alone.
  Relay(const Model& model, Listener& listener, std::int64_t most_shared)
      : ListenerProxy(listener), model_(model), most_shared_(most_shared) {}

  [[nodiscard]] bool leads() const { return model_.goal == Goal::Satisfy && solutions_ >= most_shared_; }
  /// No other search will print from now on.
  void go_alone() {
    alone_ = true;
    if (distinct_) ListenerProxy::expect_distinct_solutions();
  }
  /// With several threads, solutions still come after a turn has ended. None gets through after this.
  void mute() {
    const std::lock_guard lock(mutex_);
    muted_ = true;
  }
  std::optional<Solution> take_best() {
    const std::lock_guard lock(mutex_);
    return std::exchange(best_, std::nullopt);
  }
  [[nodiscard]] std::optional<Number> least_cost() const {
    const std::lock_guard lock(mutex_);
    return least_cost_;
  }

  void expect_distinct_solutions() override {
    distinct_ = true;
    if (alone_) ListenerProxy::expect_distinct_solutions();
  }
  bool solution(Solution solution) override {
    ++solutions_;
    const std::lock_guard lock(mutex_);
    if (muted_) return true;
    if (model_.goal == Goal::Satisfy || alone_) return ListenerProxy::solution(std::move(solution));
    const bool go_on = ListenerProxy::solution(solution);
    best_ = std::move(solution);
    return go_on;
  }
  void objective_bound(Number bound) override {
    ListenerProxy::objective_bound(bound);
    const std::lock_guard lock(mutex_);
    least_cost_ = as_cost(model_, bound);
  }

 private:
  const Model& model_;
  const std::int64_t most_shared_;
  std::atomic<std::int64_t> solutions_ = 0;
  std::atomic<bool> alone_ = false;
  std::atomic<bool> distinct_ = false;
  mutable std::mutex mutex_;
  bool muted_ = false;
  std::optional<Solution> best_;
  std::optional<Number> least_cost_;
};

}  // namespace utvpi::detail::flatzinc
