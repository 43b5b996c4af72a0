#include "solver/local_search/schedules/shop_search.hpp"

namespace utvpi::detail::solver {

ShopSearch::ShopSearch(const Shop& shop, std::string_view name, std::uint64_t seed)
    : Improver(shop.instance, name),
      shop_(shop),
      size_(static_cast<std::uint32_t>(shop.alternatives.size())),
      random_(seed),
      groups_(single_blocks(shop.instance)),
      sgs_(shop.instance, groups_),
      evaluator_(shop.instance),
      built_(shop.instance) {}

bool ShopSearch::begin_from(const Schedule& known) {
  best.cost = {};
  if (!(known.cost < least_cost_)) return false;
  built_ = known;
  note_built();
  return true;
}

bool ShopSearch::overspends(const Numbers& modes, std::uint32_t operation, std::uint32_t mode) {
  if (shop_.instance.formula.untimed_violation == Formula::kNought) return false;
  take_modes(modes);
  const double before = evaluator_.untimed_violation(built_);
  shop_.instance.pick_mode(operation, mode, built_.picks);
  return evaluator_.untimed_violation(built_) > before;
}

// The SGS gets at most a quarter of the work.
void ShopSearch::offer(Weight cost, const Numbers& order, const Numbers& modes) {
  const bool promising = least_cost_.violation > 0 || cost < least_goal_;
  if (!promising || 4 * sgs_.work > work()) return;
  take_modes(modes);
  sgs_.build({order, std::vector<std::uint8_t>(size_)}, built_);
  evaluator_.cost(built_);
  if (built_.cost < best.cost) best = built_;
  if (built_.cost < least_cost_) note_built();
}

void ShopSearch::take_modes(const Numbers& modes) {
  built_.modes = modes;
  for (std::uint32_t operation = 0; operation < size_; ++operation)
    shop_.instance.pick_mode(operation, modes[operation], built_.picks);
  evaluator_.work += size_;
}

void ShopSearch::note_built() {
  least_cost_ = built_.cost;
  least_goal_ = built_.starts[shop_.instance.goal];
}

}  // namespace utvpi::detail::solver
