// The listener of a search in which open integers have finite ranges. It holds back bounds, and the promise
// of distinct solutions, that may be valid only within those ranges.
#pragma once

#include <mutex>

#include "flatzinc/backends/listener_proxy.hpp"

namespace utvpi::detail::flatzinc {

class RangeListener final : public ListenerProxy {
 public:
  /// Validating a bound takes time, so bounds are dropped unless `shows_bounds`.
  RangeListener(const Model& model, Listener& next, bool shows_bounds)
      : ListenerProxy(next), model_(model), shows_bounds_(shows_bounds), searched_(&model) {}

  /// The model with the ranges of the next search.
  void set_searched_model(const Model& searched);

  [[nodiscard]] std::optional<Solution> best_solution() const;
  /// The largest magnitude of an open integer in a printed solution.
  [[nodiscard]] Integer largest_printed() const;
  [[nodiscard]] std::int64_t nodes() const;

  void start_search(std::string_view name) override;
  void expect_distinct_solutions() override;
  bool solution(Solution solution) override;
  void objective_bound(Number bound) override;
  void add_statistics(std::function<void(NamedCounts&)> source) override;

 private:
  void pass_on_bound(std::unique_lock<std::mutex> lock);

  const Model& model_;
  const bool shows_bounds_;
  mutable std::mutex mutex_;  // guards all below
  const Model* searched_;
  std::optional<Solution> incumbent_;
  Integer largest_printed_ = 0;
  std::optional<Number> held_bound_;  // a lower bound on the cost that is not validated yet
  std::optional<Number> safe_cost_;   // the ranges suffice for the solutions that cost less
  std::uint64_t updates_ = 0;         // bounds and solutions that came while a bound was held
  std::vector<std::function<void(NamedCounts&)>> sources_;
};

}  // namespace utvpi::detail::flatzinc
