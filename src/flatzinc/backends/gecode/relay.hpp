// Passes on what Gecode's search says while it takes turns, and keeps what the other search wants to know.
#pragma once

#include <atomic>
#include <mutex>

#include "flatzinc/listener.hpp"

namespace utvpi::detail::flatzinc {

class Relay final : public Listener {
 public:
  /// After `most_shared` solutions of an enumeration, this search is the one to go on alone.
  Relay(const Model& model, Listener& listener, std::int64_t most_shared)
      : model_(model), listener_(listener), most_shared_(most_shared) {}

  [[nodiscard]] bool leads() const { return model_.goal == Goal::Satisfy && solutions_ >= most_shared_; }
  /// No other search will print from now on.
  void go_alone() {
    alone_ = true;
    if (distinct_) listener_.expect_distinct_solutions();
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

  void start_search(std::string_view name) override { listener_.start_search(name); }
  void expect_distinct_solutions() override {
    distinct_ = true;
    if (alone_) listener_.expect_distinct_solutions();
  }
  bool solution(Solution solution) override {
    ++solutions_;
    const std::lock_guard lock(mutex_);
    if (muted_) return true;
    if (model_.goal == Goal::Satisfy || alone_) return listener_.solution(std::move(solution));
    const bool go_on = listener_.solution(solution);
    best_ = std::move(solution);
    return go_on;
  }
  void objective_bound(Number bound) override {
    listener_.objective_bound(bound);
    const std::lock_guard lock(mutex_);
    least_cost_ = as_cost(model_, bound);
  }
  void statistic(std::string_view name, std::int64_t value) override { listener_.statistic(name, value); }
  void add_statistics(std::function<void(NamedCounts&)> source) override {
    listener_.add_statistics(std::move(source));
  }
  void warn(std::string_view message) override { listener_.warn(message); }
  void progress(std::string_view message) override { listener_.progress(message); }
  [[nodiscard]] bool has_solution() const override { return listener_.has_solution(); }
  [[nodiscard]] std::optional<Number> best_cost() const override { return listener_.best_cost(); }

 private:
  const Model& model_;
  Listener& listener_;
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
