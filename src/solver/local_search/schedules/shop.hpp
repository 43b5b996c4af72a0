// A scheduling instance seen as a flexible job shop.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "engine/graph.hpp"
#include "solver/structure/scheduling_instance.hpp"

namespace utvpi::detail::solver {

/// Each activity is an operation, on at most one machine in each mode. All other resources are left out.
struct Shop {
  struct TimeLag {
    Weight lag;  // from the end of the earlier one
    std::uint32_t operation;
  };
  /// One mode of an operation.
  struct Alternative {
    std::uint32_t machine = SchedulingInstance::kNone;
    std::uint32_t member = 0;
    Weight duration = 0;
    Weight release = 0;
    bool possible = true;
    const std::vector<SchedulingInstance::Window>* windows = nullptr;  // of the activity's start
    Weight offset = 0;  // from the activity's start to the operation's

    /// The end if it is ready at that time, including any wait for a calendar window.
    [[nodiscard]] Weight end_from(Weight ready) const {
      if (windows == nullptr) return ready + duration;
      const auto window =
          std::ranges::lower_bound(*windows, ready - offset, {}, &SchedulingInstance::Window::last);
      if (window == windows->end()) return ready + duration;
      return std::max(ready, window->first + offset) + window->stretch + duration;
    }
  };

  /// Returns nothing unless the instance has a goal, and a shop covers most of its uses of machines.
  static std::optional<Shop> of(const SchedulingInstance& instance);

  const SchedulingInstance& instance;
  std::vector<std::vector<Alternative>> alternatives = {};  // by operation and mode
  std::vector<Weight> offsets = {};                         // of each operation from its activity's start
  bool has_calendars = false;
  Graph<TimeLag> before = Graph<TimeLag>();
  Graph<TimeLag> after = Graph<TimeLag>();
};

}  // namespace utvpi::detail::solver
