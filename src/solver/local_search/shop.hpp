// A plan as a job shop.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "engine/graph.hpp"
#include "solver/structure/scheduling_instance.hpp"

namespace utvpi::detail::solver {

/// Each activity is an operation, on at most one machine in each mode. All else in the plan is left out.
struct Shop {
  struct TimeLag {
    Weight lag;  // from the end of the earlier one
    std::uint32_t operation;
  };
  struct Way {
    std::uint32_t machine = SchedulingInstance::kNone;
    std::uint32_t member = 0;
    Weight duration = 0;
    Weight release = 0;
    bool possible = true;
    const std::vector<SchedulingInstance::Window>* windows =
        nullptr;  // for its activity, which starts `offset` before it
    Weight offset = 0;

    /// Its wait for a window counts as part of it.
    [[nodiscard]] Weight end_from(Weight ready) const {
      if (windows == nullptr) return ready + duration;
      const auto window = std::partition_point(
          windows->begin(), windows->end(),
          [&](const SchedulingInstance::Window& each) { return each.last + offset < ready; });
      return duration +
             (window == windows->end() ? ready : std::max(ready, window->first + offset) + window->stretch);
    }
  };

  /// Nothing unless the plan has a goal, and that view keeps most of the resources.
  static std::optional<Shop> of(const SchedulingInstance& instance);

  const SchedulingInstance& instance;
  std::vector<std::vector<Way>> ways = {};  // by operation and mode
  std::vector<Weight> offsets = {};         // of each operation from its activity's start
  bool has_calendars = false;
  Graph<TimeLag> before = Graph<TimeLag>();
  Graph<TimeLag> after = Graph<TimeLag>();
};

}  // namespace utvpi::detail::solver
