// Hears a search whose open integers have ranges, and holds back what may be true only within those.
#pragma once

#include <mutex>

#include "flatzinc/backends/listener_proxy.hpp"

namespace utvpi::detail::flatzinc {

class RangeWatch final : public ListenerProxy {
 public:
  /// Testing a bound takes time, so none is passed on unless it `shows_bounds`.
  RangeWatch(const Model& model, Listener& next, bool shows_bounds)
      : ListenerProxy(next), model_(model), shows_bounds_(shows_bounds), searched_(&model) {}

  /// The model with the ranges of the next search.
  void watch(const Model& searched);

  [[nodiscard]] std::optional<Solution> best_solution() const;
  /// The largest size of an open integer that has been printed.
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
  std::optional<Solution> best_;
  Integer largest_printed_ = 0;
  std::optional<Number> held_bound_;  // as a cost
  std::optional<Number> safe_cost_;   // the ranges suffice for the solutions that cost less
  std::uint64_t updates_ = 0;         // bounds and solutions that came while a bound was held
  std::vector<std::function<void(NamedCounts&)>> sources_;
};

}  // namespace utvpi::detail::flatzinc
