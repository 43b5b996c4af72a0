// Choices exchange their values, which keeps what is counted of them.
#include "solver/local_search/moves/move.hpp"

namespace utvpi::detail::solver::local {
namespace {

bool can_take(const Plan& plan, Cell cell, Weight value) {
  if (cell >= plan.layout.graph.size() || plan.layout.graph[cell].op != Op::Decision) return false;
  const ItemId item = plan.items.of_cell[cell];
  return (plan.layout.roles[cell] & (kChoice | kAmount)) != 0 && (item == kNoItem || plan.has(item)) &&
         plan.layout.graph.domain(cell).contains(value);
}

bool exchange(Plan& plan, Cell first, Cell second) {
  if (std::max(first, second) >= plan.layout.graph.size()) return false;
  const Weight a = plan.network.value(first);
  const Weight b = plan.network.value(second);
  plan.network.work += 6;
  if (!can_take(plan, first, b) || !can_take(plan, second, a)) return false;
  plan.network.set(first, b);
  plan.network.set(second, a);
  return true;
}

/// Two choices of one group that have different values.
std::optional<std::pair<Cell, Cell>> draw_peers(Workshop& shop) {
  constexpr int kTries = 8;
  Plan& plan = shop.plan;
  const std::optional<Fix> fix =
      plan.random.chance(0.5) ? shop.focus.draw_fix(kChoice | kAmount) : std::nullopt;
  const Cell first = fix ? fix->decision : plan.random.pick(plan.items.values);
  if (plan.items.groups_of[first].empty()) return std::nullopt;
  const std::vector<Cell>& group = plan.items.peer_groups[plan.random.pick(plan.items.groups_of[first])];
  for (int tries = kTries; tries > 0; --tries) {
    const Cell second = plan.random.pick(group);
    const Weight value = plan.network.value(second);
    plan.network.work += 3;
    const bool is_wanted = !fix || value == fix->value || tries <= 2;
    if (value != plan.network.value(first) && is_wanted && can_take(plan, first, value))
      return std::pair(first, second);
  }
  return std::nullopt;
}

/// Neighbours in the model's arrays go along: in a roster, two people exchange a run of days.
bool swap_runs(Workshop& shop, double longest, int chain, double limit) {
  Plan& plan = shop.plan;
  const auto peers = draw_peers(shop);
  const Network::Mark before = plan.mark();
  if (!peers || !exchange(plan, peers->first, peers->second)) return false;
  const auto [low, high] = std::minmax(peers->first, peers->second);
  const auto length = std::min(static_cast<Cell>(plan.random.size(longest)), high - low);
  const Cell ahead = std::min(plan.random.below(length), low);
  for (Cell step = 0; step < length; ++step) {
    if (step != ahead) exchange(plan, low - ahead + step, high - ahead + step);
  }
  if (!plan.timing.settle(chain == 0 ? limit : kNoLimit)) return false;
  if (chain > 0) shop.repairer.repair(before, chain, 3, limit);
  return true;
}

/// One amount gives to another.
bool transfer(Workshop& shop, double limit) {
  Plan& plan = shop.plan;
  const auto peers = draw_peers(shop);
  if (!peers || plan.network.value(peers->first) == kAbsent) return false;
  const auto [from, to] = plan.random.chance(0.5) ? *peers : std::pair(peers->second, peers->first);
  const Weight most = std::min(plan.network.value(from) - plan.layout.graph.domain(from).min(),
                               plan.layout.graph.domain(to).max() - plan.network.value(to));
  if (most <= 0) return false;
  const Weight amount =
      plan.random.chance(0.3) ? most : static_cast<Weight>(plan.random.size(static_cast<double>(most)));
  if (!can_take(plan, from, plan.network.value(from) - amount) ||
      !can_take(plan, to, plan.network.value(to) + amount))
    return false;
  plan.network.set(from, plan.network.value(from) - amount);
  plan.network.set(to, plan.network.value(to) + amount);
  return plan.timing.settle(limit);
}

/// In a sequence that is written by position, an entry moves elsewhere or a stretch is reversed.
bool rearrange(Workshop& shop, double limit) {
  Plan& plan = shop.plan;
  const std::vector<Cell>& group = plan.random.pick(plan.items.peer_groups);
  const auto length = 1 + static_cast<std::size_t>(plan.random.size(static_cast<double>(group.size() - 1)));
  const auto cells = std::span(group).subspan(plan.random.below(group.size() - length + 1), length);
  std::vector<Weight> values;
  for (const Cell cell : cells) values.push_back(plan.network.value(cell));
  const std::uint32_t kind = plan.random.below(3);
  if (kind == 2) std::reverse(values.begin(), values.end());
  if (kind < 2) std::rotate(values.begin(), kind == 0 ? values.begin() + 1 : values.end() - 1, values.end());
  plan.network.work += 20 + 4 * std::ssize(cells);
  for (std::size_t place = 0; place < length; ++place) {
    if (!can_take(plan, cells[place], values[place])) return false;
    plan.network.set(cells[place], values[place]);
  }
  return plan.timing.settle(limit);
}

/// Renames the values of an array in the order of their first use.
bool relabel(Plan& plan, const Affines& array) {
  std::vector<Weight> used;
  for (const Affine each : array) {
    if (plan.network.value(each) != kAbsent && std::ranges::count(used, plan.network.value(each)) == 0)
      used.push_back(plan.network.value(each));
  }
  std::vector<Weight> names = used;
  std::sort(names.begin(), names.end());
  if (!names.empty() && plan.random.chance(0.5)) std::iota(names.begin(), names.end(), names.front());
  plan.network.work += std::ssize(array) * std::ssize(used);
  if (names == used) return false;
  std::vector<Fix> changes;
  for (const Affine each : array) {
    if (each.is_constant() || plan.network.value(each) == kAbsent) continue;
    const Weight name = names[std::ranges::find(used, plan.network.value(each)) - used.begin()];
    changes.push_back({each.cell, each.preimage({name, name}).min});
    if (!can_take(plan, each.cell, changes.back().value)) return false;
  }
  for (const Fix change : changes) apply(plan, change);
  return plan.timing.settle();
}

/// Two items exchange all their choices, and their places in time.
bool swap_places(Workshop& shop, double limit) {
  Plan& plan = shop.plan;
  Timing& timing = plan.timing;
  const auto peers = draw_peers(shop);
  if (!peers) return false;
  const std::array ids{plan.items.of_cell[peers->first], plan.items.of_cell[peers->second]};
  if (ids[0] == kNoItem || ids[1] == kNoItem || ids[0] == ids[1] || !plan.has(ids[0]) || !plan.has(ids[1]))
    return false;
  const Item& a = plan.items[ids[0]];
  const Item& b = plan.items[ids[1]];
  if (a.times.size() != 1 || b.times.size() != 1 || a.choices.size() != b.choices.size()) return false;
  const std::array places{timing.value(b.times.front()), timing.value(a.times.front())};
  for (const ItemId id : ids) timing.lift(plan.items[id].times.front());
  for (std::size_t i = 0; i < a.choices.size(); ++i) exchange(plan, a.choices[i], b.choices[i]);
  timing.absorb_changes();
  for (const std::size_t side : {0, 1}) {
    const TimeId time = plan.items[ids[side]].times.front();
    timing.place(time, std::max(timing.release(time), std::min(places[side], timing[time].window.max)),
                 places[side], Heading::Later);
    timing.loosen(time);
  }
  return timing.settle(limit);
}

}  // namespace

void add_swaps(Workshop& shop, std::vector<Move>& moves) {
  constexpr double kLongestRun = 10;
  Plan& plan = shop.plan;
  for (const Affines& array : plan.layout.labellings) {
    if (&array == &plan.layout.labellings.front())
      moves.push_back({"relabel", [&plan](double) {
                         return plan.network.violations() > 0 &&
                                relabel(plan, plan.random.pick(plan.layout.labellings));
                       }});
  }
  if (plan.items.peer_groups.empty() || plan.items.values.empty()) return;
  const auto is_timed = [&](Cell cell) {
    return plan.items.of_cell[cell] != kNoItem && !plan.items[plan.items.of_cell[cell]].times.empty();
  };
  moves.push_back({"swap", [&shop](double limit) { return swap_runs(shop, 1, 0, limit); }});
  if (std::ranges::any_of(plan.items.values, is_timed))
    moves.push_back({"swap places", [&shop](double limit) { return swap_places(shop, limit); }});
  if (std::ranges::any_of(plan.items.values, [&](Cell each) { return plan.layout.roles[each] == kAmount; }))
    moves.push_back({"transfer", [&shop](double limit) { return transfer(shop, limit); }});
  if (std::ranges::all_of(plan.items.values, is_timed)) return;
  moves.push_back({"swap runs", [&shop](double limit) { return swap_runs(shop, kLongestRun, 0, limit); }});
  moves.push_back({"swap and repair", [&shop](double limit) { return swap_runs(shop, 3, 3, limit); }});
  moves.push_back({"rearrange", [&shop](double limit) { return rearrange(shop, limit); }});
}

}  // namespace utvpi::detail::solver::local
