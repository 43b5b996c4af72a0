// A listener that stands between a search and the output.
#pragma once

#include "flatzinc/listener.hpp"

namespace utvpi::detail::flatzinc {

/// Passes everything on. A subclass overrides what it changes.
class ListenerProxy : public Listener {
 public:
  explicit ListenerProxy(Listener& next) : next_(next) {}

  void start_search(std::string_view name) override { next_.start_search(name); }
  void expect_distinct_solutions() override { next_.expect_distinct_solutions(); }
  bool solution(Solution solution) override { return next_.solution(std::move(solution)); }
  void objective_bound(Number bound) override { next_.objective_bound(bound); }
  void statistic(std::string_view name, std::int64_t value) override { next_.statistic(name, value); }
  void add_statistics(std::function<void(NamedCounts&)> source) override {
    next_.add_statistics(std::move(source));
  }
  void warn(std::string_view message) override { next_.warn(message); }
  void progress(std::string_view message) override { next_.progress(message); }
  [[nodiscard]] bool has_solution() const override { return next_.has_solution(); }
  [[nodiscard]] std::optional<Number> best_cost() const override { return next_.best_cost(); }

 private:
  Listener& next_;
};

}  // namespace utvpi::detail::flatzinc
