// How a search that runs outside Gecode reports to the driver.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace utvpi::detail::flatzinc {

/// Any thread may call it. The driver prints what it was last told when a limit or a signal ends the run.
class Listener {
 public:
  virtual ~Listener() = default;

  /// A value for each of the model's variables, all integer or Boolean. Returns whether to go on.
  virtual bool solution(std::span<const int> values) = 0;
  /// No solution is better than `bound`.
  virtual void objective_bound(std::int64_t bound) = 0;
  virtual void statistic(std::string_view name, std::int64_t value) = 0;
};

}  // namespace utvpi::detail::flatzinc
