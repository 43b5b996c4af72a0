// Mends the soft constraints that a change has broken, each by the best of a few other changes: an ejection
// chain (Glover, 1996).
#pragma once

#include "solver/local_search/search/plan.hpp"

namespace utvpi::detail::solver::local {

/// Gives a decision that is present, and no link of a circuit, another value. A settling must follow.
inline void apply(Plan& plan, Fix fix) {
  if (plan.layout.roles[fix.decision] == kTime)
    return plan.timing.push(plan.layout.time_of[fix.decision], fix.value);
  plan.network.set(fix.decision, fix.value);
}

class Repairer {
 public:
  explicit Repairer(Plan& plan) : plan_(plan) {}

  /// What has been decided since the mark stays. The chain ends where it was cheapest, or as soon as it is
  /// within the limit. The plan is settled before and after.
  void repair(const Network::Mark& since, int length, std::size_t breadth, double limit);

  /// Settles the cheapest of the fixes. One that adds nothing to the objective or the times, and breaks
  /// nothing, is taken at once. Returns false if none can be settled.
  bool apply_cheapest(const std::vector<Fix>& fixes);

 private:
  Plan& plan_;
  std::vector<Fix> fixes_;
  std::vector<std::uint32_t> broken_;
};

}  // namespace utvpi::detail::solver::local
