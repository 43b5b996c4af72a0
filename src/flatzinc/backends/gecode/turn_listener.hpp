// The listener of Gecode's search while it takes turns with the learning search. It forwards solutions and
// bounds to the output, and keeps the latest for the learning search to fetch.
#pragma once

#include <atomic>
#include <mutex>

#include "flatzinc/backends/listener_proxy.hpp"

namespace utvpi::detail::flatzinc {

class TurnListener final : public ListenerProxy {
 public:
  /// After `most_shared` solutions of an enumeration, this search is the one to go on alone.
  TurnListener(const Model& model, Listener& listener, std::int64_t most_shared)
      : ListenerProxy(listener), model_(model), most_shared_(most_shared) {}

  /// Whether this search should finish the enumeration, and the other stop.
  [[nodiscard]] bool should_go_alone() const {
    return model_.goal == Goal::Satisfy && solutions_ >= most_shared_;
  }
  /// No other search will print from now on.
  void go_alone() {
    alone_ = true;
    if (distinct_) ListenerProxy::expect_distinct_solutions();
  }
  /// Drops all later solutions. Gecode's other threads may still report some after a turn has ended.
  void mute() {
    const std::lock_guard lock(mutex_);
    muted_ = true;
  }
  std::optional<Solution> take_best() {
    const std::lock_guard lock(mutex_);
    return std::exchange(incumbent_, std::nullopt);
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
    incumbent_ = std::move(solution);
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
  std::optional<Solution> incumbent_;
  std::optional<Number> least_cost_;
};

}  // namespace utvpi::detail::flatzinc
