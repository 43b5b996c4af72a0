// A time passes its rivals. On a critical path these are the moves of van Laarhoven, Aarts and Lenstra
// (1992).
#include "solver/local_search/moves/move.hpp"

namespace utvpi::detail::solver::local {
namespace {

/// Puts the time just ahead of a rival, or just behind it.
bool pass(Plan& plan, TimeId time, Rival rival, bool goes_behind, double limit) {
  Timing& timing = plan.timing;
  if (time == kOrigin || time == rival.time || timing.value(time) == kAbsent ||
      timing.value(rival.time) == kAbsent)
    return false;
  const Weight rival_before = timing.value(rival.time);
  const Weight length = plan.items[plan.item_of(time)].length;
  timing.lift(time);
  // The rival slides into the room that is left, before the time goes behind it.
  if (!timing.settle_until(goes_behind ? rival_before : kFirstKey, kNoLimit)) return false;
  const Weight level = rival.level + timing.value(rival.time) - rival_before;
  const Interval window = timing[time].window;
  const Heading heading =
      timing.is_regular() ? Heading::Later
                          : plan.random.pick(std::array{Heading::Later, Heading::Earlier, Heading::Neither});
  Weight value = goes_behind ? level : level - length;
  if (heading != Heading::Later) value += plan.random.between(0, length);
  value = std::clamp(heading == Heading::Later ? std::max(value, timing.release(time)) : value, window.min,
                     window.max);
  timing.place(time, value, rival.level + (goes_behind ? 1 : 0), heading);
  timing.loosen(time);
  return timing.settle(limit);
}

bool pass_on_critical_path(Workshop& shop, double limit) {
  Plan& plan = shop.plan;
  const std::optional<TightLink> link = shop.focus.draw_link(true);
  if (!link) return false;
  const auto& [time, slack] = *link;
  const bool is_later = slack.direction == Direction::Later;
  if (plan.random.chance(0.7) || slack.blocker == kOrigin)
    return pass(plan, time, {slack.blocker, slack.ahead}, is_later, limit);
  const Weight level = plan.timing.value(slack.blocker) + plan.timing.value(time) - slack.ahead;
  return pass(plan, slack.blocker, {time, level}, !is_later, limit);
}

bool pass_any(Workshop& shop, std::vector<Rival>& rivals, double blaming, double limit) {
  constexpr double kFarthest = 6;
  Plan& plan = shop.plan;
  const Item& item = plan.items[shop.focus.draw_item(blaming, plan.items.timed)];
  if (item.times.empty() || plan.timing.value(item.times.front()) == kAbsent) return false;
  const TimeId time = item.times.front();
  rivals.clear();
  plan.timing.find_rivals(time, plan.timing.value(time),
                          1 + static_cast<std::size_t>(plan.random.size(kFarthest)), rivals);
  if (rivals.empty()) return false;
  const Rival rival = plan.random.pick(rivals);
  return pass(plan, time, rival, rival.level > plan.timing.value(time), limit);
}

}  // namespace

void add_reorderings(Workshop& shop, std::vector<Move>& moves) {
  if (shop.plan.items.timed.empty()) return;
  moves.push_back({"critical swap", [&shop](double limit) { return pass_on_critical_path(shop, limit); }});
  moves.push_back({"pass", [&shop, rivals = std::vector<Rival>()](double limit) mutable {
                     return pass_any(shop, rivals, 0.6, limit);
                   }});
}

}  // namespace utvpi::detail::solver::local
