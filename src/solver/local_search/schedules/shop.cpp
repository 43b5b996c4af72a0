#include "solver/local_search/schedules/shop.hpp"

#include <algorithm>
#include "engine/interruption.hpp"

namespace utvpi::detail::solver {

std::optional<Shop> Shop::of(const SchedulingInstance& instance) {
  if (instance.goal == SchedulingInstance::kNone || instance.same_job_order || instance.machines.size() < 2)
    return std::nullopt;
  Shop shop{instance};
  std::size_t seen = 0;
  std::size_t unseen = 0;
  const auto members = [&](const auto& visit) { return instance.machines[visit.machine].members; };
  for (const SchedulingInstance::Activity& activity : instance.activities) {
    interruption_point();
    const auto is_shared = [&](std::uint32_t each) { return instance.selectors[each].owners.size() > 1; };
    const bool bound = std::ranges::any_of(activity.selectors, is_shared);
    std::vector<Alternative>& alternatives = shop.alternatives.emplace_back();
    Weight& offset = shop.offsets.emplace_back();
    for (const SchedulingInstance::Mode& mode : activity.modes) {
      const auto visit = std::ranges::max_element(mode.visits, {}, members);
      const bool visits = visit != mode.visits.end() && visit->end > visit->begin;
      if (visits && alternatives.empty()) offset = visit->begin;
      alternatives.push_back({visits ? visit->machine : SchedulingInstance::kNone, visits ? visit->member : 0,
                              visits ? visit->end - visit->begin : 0, mode.release + offset,
                              visits && !bound && mode.release <= mode.deadline,
                              mode.windows.empty() ? nullptr : &mode.windows, offset});
      shop.has_calendars = shop.has_calendars || !mode.windows.empty();
      seen += visits ? 1 : 0;
      unseen += mode.visits.size() - (visits ? 1 : 0);
    }
  }
  if (2 * unseen >= seen) return std::nullopt;
  shop.before.grow_to(shop.alternatives.size());
  shop.after.grow_to(shop.alternatives.size());
  for (const auto& [earlier, later, owner, lags] : instance.min_lags) {
    Weight lag = SchedulingInstance::kNever;
    for (std::size_t mode = 0; mode < lags.size(); ++mode)
      lag = std::max(lag, lags[mode] - shop.alternatives[earlier][mode].duration);
    lag += shop.offsets[later] - shop.offsets[earlier];
    shop.after.add_permanent(earlier, {lag, later});
    shop.before.add_permanent(later, {lag, earlier});
  }
  return shop;
}

}  // namespace utvpi::detail::solver
