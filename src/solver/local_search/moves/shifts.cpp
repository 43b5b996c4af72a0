// Times that do not simply want to be early: they push what is in their way, or leap to where they cost less.
#include "solver/local_search/moves/move.hpp"

namespace utvpi::detail::solver::local {
namespace {

bool push_along(Workshop& shop, double limit) {
  Plan& plan = shop.plan;
  const std::optional<Fix> fix = shop.focus.draw_fix(kTime);
  if (!fix) return false;
  const TimeId time = plan.layout.time_of[fix->decision];
  const Weight present = plan.timing.value(time);
  const Weight direction = fix->value > present ? 1 : -1;
  const auto step =
      static_cast<Weight>(plan.random.size(2 * static_cast<double>(plan.items[plan.item_of(time)].length)));
  const Interval window = plan.timing[time].window;
  plan.timing.push(time, std::clamp(fix->value + direction * (step - 1), window.min, window.max));
  return plan.timing.settle(limit);
}

bool leap(Workshop& shop, double limit) {
  Plan& plan = shop.plan;
  Timing& timing = plan.timing;
  const Item& item = plan.items[shop.focus.draw_item(0.3, plan.items.timed)];
  if (item.times.empty() || timing.value(item.times.front()) == kAbsent) return false;
  const TimeId time = item.times.front();
  const Interval window = timing[time].window;
  const auto step = static_cast<Weight>(plan.random.size(static_cast<double>(window.max - window.min + 1)));
  Weight value =
      std::clamp(timing.value(time) + (plan.random.chance(0.5) ? step : -step), window.min, window.max);
  const bool takes_gap = plan.random.chance(0.5);
  timing.lift(time);
  timing.absorb_changes();
  if (takes_gap) value = timing.fit(time, value);
  timing.place(time, value, value, Heading::Neither);
  timing.loosen(time);
  return timing.settle(limit);
}

}  // namespace

void add_shifts(Workshop& shop, std::vector<Move>& moves) {
  const Plan& plan = shop.plan;
  const bool has_soft_times = std::ranges::any_of(plan.layout.times, &Timing::Time::has_soft_constraints);
  if (plan.timing.is_regular() && !has_soft_times) return;
  moves.push_back({"push", [&shop](double limit) { return push_along(shop, limit); }});
  moves.push_back({"leap", [&shop](double limit) { return leap(shop, limit); }});
}

}  // namespace utvpi::detail::solver::local
