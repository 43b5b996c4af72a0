#include "solver/scheduling/local/shop_search.hpp"

namespace utvpi::detail::solver {

ShopSearch::ShopSearch(const Shop& shop, std::string_view name, std::uint64_t seed)
    : Improver(shop.plan, name),
      shop_(shop),
      size_(static_cast<std::uint32_t>(shop.ways.size())),
      dice_(seed),
      blocks_(single_blocks(shop.plan)),
      builder_(shop.plan, blocks_),
      judge_(shop.plan),
      built_(shop.plan) {}

bool ShopSearch::hear_of(const Schedule& known) {
  best.price = {};
  if (!(known.price < least_price_)) return false;
  built_ = known;
  note_built();
  return true;
}

bool ShopSearch::overspends(const Numbers& modes, std::uint32_t operation, std::uint32_t mode) {
  if (shop_.plan.formula.untimed_violation == Formula::kNought) return false;
  take_modes(modes);
  const double before = judge_.untimed_violation(built_);
  shop_.plan.pick_mode(operation, mode, built_.picks);
  return judge_.untimed_violation(built_) > before;
}

// The builder gets a quarter of the work at most.
void ShopSearch::offer(Weight cost, const Numbers& order, const Numbers& modes) {
  const bool promising = least_price_.violation > 0 || cost < least_goal_;
  if (!promising || 4 * builder_.work > work()) return;
  take_modes(modes);
  builder_.build({order, std::vector<std::uint8_t>(size_)}, built_);
  judge_.price(built_);
  if (built_.price < best.price) best = built_;
  if (built_.price < least_price_) note_built();
}

void ShopSearch::take_modes(const Numbers& modes) {
  built_.modes = modes;
  for (std::uint32_t operation = 0; operation < size_; ++operation)
    shop_.plan.pick_mode(operation, modes[operation], built_.picks);
  judge_.work += size_;
}

void ShopSearch::note_built() {
  least_price_ = built_.price;
  least_goal_ = built_.starts[shop_.plan.goal];
}

}  // namespace utvpi::detail::solver
