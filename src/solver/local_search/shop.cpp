#include "solver/local_search/shop.hpp"

#include <algorithm>
#include "engine/interruption.hpp"

namespace utvpi::detail::solver {

std::optional<Shop> Shop::of(const SchedulingInstance& instance) {
  if (instance.goal == SchedulingInstance::kNone || instance.tied || instance.machines.size() < 2)
    return std::nullopt;
  Shop shop{instance};
  std::size_t seen = 0;
  std::size_t unseen = 0;
  const auto is_smaller = [&](const SchedulingInstance::Visit& a, const SchedulingInstance::Visit& b) {
    return instance.machines[a.machine].members < instance.machines[b.machine].members;
  };
  for (const SchedulingInstance::Activity& activity : instance.activities) {
    interruption_point();
    const auto is_shared = [&](std::uint32_t selector) {
      return instance.selectors[selector].owners.size() > 1;
    };
    const bool bound = std::any_of(activity.selectors.begin(), activity.selectors.end(), is_shared);
    std::vector<Way>& ways = shop.ways.emplace_back();
    Weight& offset = shop.offsets.emplace_back();
    for (const SchedulingInstance::Mode& mode : activity.modes) {
      const auto visit = std::max_element(mode.visits.begin(), mode.visits.end(), is_smaller);
      const bool visits = visit != mode.visits.end() && visit->end > visit->begin;
      if (visits && ways.empty()) offset = visit->begin;
      ways.push_back({visits ? visit->machine : SchedulingInstance::kNone, visits ? visit->member : 0,
                      visits ? visit->end - visit->begin : 0, mode.release + offset,
                      visits && !bound && mode.release <= mode.deadline,
                      mode.windows.empty() ? nullptr : &mode.windows, offset});
      shop.has_calendars = shop.has_calendars || !mode.windows.empty();
      seen += visits ? 1 : 0;
      unseen += mode.visits.size() - (visits ? 1 : 0);
    }
  }
  if (2 * unseen >= seen) return std::nullopt;
  shop.before.grow_to(shop.ways.size());
  shop.after.grow_to(shop.ways.size());
  for (const auto& [earlier, later, owner, lags] : instance.min_lags) {
    Weight lag = SchedulingInstance::kNever;
    for (std::size_t mode = 0; mode < lags.size(); ++mode)
      lag = std::max(lag, lags[mode] - shop.ways[earlier][mode].duration);
    lag += shop.offsets[later] - shop.offsets[earlier];
    shop.after.add_permanent(earlier, {lag, later});
    shop.before.add_permanent(later, {lag, earlier});
  }
  return shop;
}

}  // namespace utvpi::detail::solver
