// One choice or amount takes another value.
#include "solver/local_search/moves/move.hpp"

namespace utvpi::detail::solver::local {
namespace {

std::optional<Fix> draw_change(Workshop& shop, double blaming) {
  Plan& plan = shop.plan;
  RandomGenerator& random = plan.random;
  if (random.chance(blaming)) return shop.focus.draw_fix(kChoice | kAmount);
  const Cell cell = random.pick(plan.items.values);
  const ValueSet& domain = plan.layout.graph.domain(cell);
  const Weight present = plan.network.value(cell);
  if (present == kAbsent) return std::nullopt;
  // A choice among many values may well have them in some order.
  constexpr Weight kFewValues = 16;
  if (plan.layout.roles[cell] == kChoice && (domain.size() <= kFewValues || random.chance(0.5))) {
    const Weight drawn = domain.draw(random);
    return Fix{cell, drawn != present ? drawn : domain.at_least(present + 1).value_or(domain.min())};
  }
  const auto step = static_cast<Weight>(random.size(static_cast<double>(domain.max() - domain.min())));
  return Fix{cell, random.chance(0.5) ? domain.at_least(present + step).value_or(domain.max())
                                      : domain.at_most(present - step).value_or(domain.min())};
}

/// The times stay where they are, as far as they can, and other decisions mend what is broken.
bool change_value(Workshop& shop, double blaming, int chain, double limit) {
  constexpr std::size_t kBreadth = 3;
  Plan& plan = shop.plan;
  const std::optional<Fix> change = draw_change(shop, blaming);
  if (!change || change->value == plan.network.value(change->decision)) return false;
  const ItemId item = plan.items.of_cell[change->decision];
  if (item != kNoItem && !plan.has(item)) return false;
  const Network::Mark before = plan.mark();
  apply(plan, *change);
  if (!plan.timing.settle(chain == 0 ? limit : kNoLimit)) return false;
  if (chain > 0) shop.repairer.repair(before, chain, kBreadth, limit);
  return true;
}

/// The item of a time takes another option, and looks for a place near its old one.
bool change_option(Workshop& shop, const std::vector<ItemId>& candidates, double blaming,
                   const Effort& effort, double limit) {
  Plan& plan = shop.plan;
  const ItemId id = shop.focus.draw_item(blaming, candidates);
  const Item& item = plan.items[id];
  if (item.choices.empty() || item.times.empty() || item.circuit || !plan.has(id)) return false;
  const Cell changed = plan.random.pick(item.choices);
  const Weight old_value = plan.network.value(changed);
  const Weight value = plan.layout.graph.domain(changed).draw(plan.random);
  if (value == old_value) return false;
  Effort own = effort;
  own.near = plan.timing.value(item.times.front());
  plan.timing.hold_slides();
  plan.remove(id);
  plan.network.set(changed, value);
  const bool is_inserted = plan.timing.settle() && shop.inserter.insert(id, own);
  plan.timing.release_slides();
  return is_inserted && plan.timing.settle(limit);
}

}  // namespace

void add_value_moves(Workshop& shop, std::vector<Move>& moves) {
  constexpr int kChain = 4;
  constexpr std::int64_t kQuick = 20'000;
  const Plan& plan = shop.plan;
  if (plan.items.values.empty()) return;
  moves.push_back({"change", [&shop](double limit) { return change_value(shop, 0.2, 0, limit); }});
  if (!plan.layout.soft_constraints.empty())
    moves.push_back(
        {"change and repair", [&shop](double limit) { return change_value(shop, 0.5, kChain, limit); }});

  std::vector<ItemId> flexible;
  std::ranges::copy_if(plan.items.timed, std::back_inserter(flexible),
                       [&](ItemId each) { return !plan.items[each].choices.empty(); });
  if (flexible.empty()) return;
  moves.push_back({"other option", [&shop, flexible](double limit) {
                     return change_option(shop, flexible, 0.7,
                                          {.options = 1, .work = kQuick, .pushes = 1, .tries_gap = false},
                                          limit);
                   }});
  moves.push_back({"other option in a gap", [&shop, flexible](double limit) {
                     return change_option(shop, flexible, 0.5, {.options = 4, .work = kQuick}, limit);
                   }});
}

}  // namespace utvpi::detail::solver::local
