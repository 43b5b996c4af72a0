// The interface of a local search on a scheduling instance.
#pragma once

#include <string_view>

#include "solver/local_search/schedules/schedule.hpp"
#include "solver/support/random.hpp"

namespace utvpi::detail::solver {

class Improver {
 public:
  Improver(const SchedulingInstance& instance, std::string_view name) : name(name), best(instance) {}
  virtual ~Improver() = default;

  /// Begins a run of about `work`. It may start from `known`, and then skips that share of its cooling.
  virtual void begin(const Schedule& known, std::int64_t work, double skipped) = 0;
  virtual void step() = 0;
  [[nodiscard]] virtual std::int64_t work() const = 0;
  /// The least work for which a run is worth starting.
  [[nodiscard]] virtual std::int64_t least_work() const = 0;

  const std::string_view name;
  Schedule best;  // of this run
  std::int64_t moves = 0;
};

}  // namespace utvpi::detail::solver
