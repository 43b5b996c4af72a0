#include "flatzinc/backends/open_integers/range_listener.hpp"

#include <bit>

#include "flatzinc/backends/open_integers/small_model.hpp"

namespace utvpi::detail::flatzinc {

void RangeListener::set_searched_model(const Model& searched) {
  const std::lock_guard lock(mutex_);
  searched_ = &searched;
  held_bound_.reset();
}

std::optional<Solution> RangeListener::best_solution() const {
  const std::lock_guard lock(mutex_);
  return incumbent_;
}

Integer RangeListener::largest_printed() const {
  const std::lock_guard lock(mutex_);
  return largest_printed_;
}

std::int64_t RangeListener::nodes() const {
  const std::lock_guard lock(mutex_);
  NamedCounts counts;
  for (const auto& source : sources_) source(counts);
  std::int64_t nodes = 0;
  for (const auto& [name, count] : counts) nodes += name == "nodes" ? count : 0;
  return nodes;
}

void RangeListener::add_statistics(std::function<void(NamedCounts&)> source) {
  ListenerProxy::add_statistics(source);
  const std::lock_guard lock(mutex_);
  sources_.push_back(std::move(source));
}

// Gecode may have narrowed the ranges to those that it takes.
void RangeListener::start_search(std::string_view name) {
  ListenerProxy::start_search(name);
  const std::lock_guard lock(mutex_);
  safe_cost_.reset();
  updates_ = 0;
}

// The promise is passed on only if no wider search can follow, since that would find the same solutions
// again.
void RangeListener::expect_distinct_solutions() {
  std::unique_lock lock(mutex_);
  const bool is_last_search = TruncatedVariables(model_, *searched_, std::nullopt).all().empty();
  lock.unlock();
  if (is_last_search) ListenerProxy::expect_distinct_solutions();
}

bool RangeListener::solution(Solution solution) {
  std::unique_lock lock(mutex_);
  if (model_.goal == Goal::Satisfy) {
    for (std::size_t i = 0; i < model_.variables.size(); ++i) {
      if (model_.variables[i].output && is_open(model_.variables[i]))
        largest_printed_ = std::max(largest_printed_, std::abs(solution.integers[i]));
    }
  } else if (!incumbent_ || cost_of(model_, solution) < cost_of(model_, *incumbent_)) {
    if (!incumbent_) updates_ = 0;
    incumbent_ = solution;
  }
  lock.unlock();
  const bool go_on = ListenerProxy::solution(std::move(solution));
  pass_on_bound(std::unique_lock(mutex_));
  return go_on;
}

void RangeListener::objective_bound(Number bound) {
  if (!shows_bounds_) return;
  std::unique_lock lock(mutex_);
  const Number cost = as_cost(model_, bound);
  held_bound_ = std::max(cost, held_bound_.value_or(cost));
  pass_on_bound(std::move(lock));
}

void RangeListener::pass_on_bound(std::unique_lock<std::mutex> lock) {
  if (!held_bound_) return;
  const Number asked = incumbent_ ? cost_of(model_, *incumbent_) : *held_bound_;
  const Number bound = std::min(*held_bound_, asked);
  // `ranges_suffice` reads the whole model, so it is called only at updates 1, 2, 4, 8, ...
  if (!safe_cost_ || bound > *safe_cost_) {
    ++updates_;
    if (!std::has_single_bit(updates_)) return;
    if (!ranges_suffice(TruncatedVariables(model_, *searched_, asked))) return;
    safe_cost_ = asked;
  }
  held_bound_.reset();
  lock.unlock();
  ListenerProxy::objective_bound(as_cost(model_, bound));
}

}  // namespace utvpi::detail::flatzinc
