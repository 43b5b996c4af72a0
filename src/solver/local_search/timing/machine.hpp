// Tasks that run one at a time, perhaps with setup times between neighbours.
#pragma once

#include "solver/local_search/timing/resource.hpp"

namespace utvpi::detail::solver::local {

/// Without families there are none.
struct Setups {
  std::vector<std::size_t> families;  // by task
  std::size_t family_count = 0;
  SharedArray<Weight> times;  // a row for each family that comes first
};

/// The list is the order of the tasks. Its events are their begins, with their ends as the payload.
/// Any two neighbours that overlap are about to be separated.
class Machine final : public Resource {
 public:
  /// On a strict machine, tasks of duration 0 count too.
  Machine(Timing& timing, std::vector<TimedTask> tasks, bool is_strict, Setups setups);

  void moved(std::uint32_t port, Weight before, Weight now) override;
  void changed(std::uint32_t task) override;
  void limit(std::uint32_t port, Slack& slack) const override;
  [[nodiscard]] Weight fit(std::uint32_t port, Weight from) const override;
  void find_rivals(std::uint32_t port, Weight near, std::size_t count,
                   std::vector<Rival>& rivals) const override {
    find_rivals_in(order_, 1, port, near, count, rivals);
  }

 private:
  /// When `second` could begin after `first`.
  [[nodiscard]] Weight ready(Weight first, Weight second) const {
    return order_[first].payload + setup(first, second);
  }
  [[nodiscard]] Weight setup(Weight first, Weight second) const {
    if (setups_.families.empty() || order_.is_sentinel(first) || order_.is_sentinel(second)) return 0;
    return (*setups_.times)[setups_.families[first] * setups_.family_count + setups_.families[second]];
  }
  /// Reads the task anew. Returns whether it counts and has changed.
  bool refresh(std::uint32_t task);
  void remove(Weight task);
  /// Moves it past the tasks that go first, and has it separated from its neighbours.
  void mend(Weight task);
  /// Returns whether the second is pushed.
  bool separate(Weight first, Weight second);

  bool is_strict_;
  Setups setups_;
  Timeline order_;
};

}  // namespace utvpi::detail::solver::local
