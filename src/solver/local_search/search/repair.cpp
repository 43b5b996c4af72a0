#include "solver/local_search/search/repair.hpp"

namespace utvpi::detail::solver::local {

bool Repairer::apply_cheapest(const std::vector<Fix>& fixes) {
  const Network::Mark mark = plan_.mark();
  const std::uint64_t total = plan_.timing.total();
  const double penalty = plan_.network.penalty();
  std::optional<Fix> best;
  std::pair<double, Weight> least;
  for (const Fix& fix : fixes) {
    apply(plan_, fix);
    if (plan_.timing.settle()) {
      const std::pair own(plan_.network.cost(), static_cast<Weight>(plan_.timing.total() - total));
      const bool is_cheapest = !best || own < least;
      const bool is_free = own.second <= 0 && plan_.network.objective() <= mark.objective &&
                           plan_.network.broken().size() == mark.broken && plan_.network.penalty() < penalty;
      if (is_cheapest && (is_free || &fix == &fixes.back())) return true;
      if (is_cheapest) std::tie(best, least) = std::pair(fix, own);
    }
    plan_.undo(mark);
  }
  if (!best) return false;
  apply(plan_, *best);
  if (plan_.timing.settle()) return true;
  plan_.undo(mark);
  return false;
}

void Repairer::repair(const Network::Mark& since, int length, std::size_t breadth, double limit) {
  Network& network = plan_.network;
  Network::Mark cheapest = plan_.mark();
  double least = network.cost();
  const auto is_untouched = [&](Cell decision) {
    const auto decided = std::span(network.decided()).subspan(since.decided);
    network.work += std::ssize(decided) / 4;
    const ItemId item = plan_.items.of_cell[decision];
    return std::ranges::find(decided, decision) == decided.end() && (item == kNoItem || plan_.has(item));
  };
  for (; length > 0 && least > limit; --length) {
    broken_.assign(network.broken().begin() + static_cast<std::ptrdiff_t>(since.broken),
                   network.broken().end());
    std::erase_if(broken_, [&](std::uint32_t each) { return !network.is_broken(each); });
    // More is broken than the rest of the chain is likely to mend.
    if (broken_.empty() || std::ssize(broken_) > 2 * length + 1) break;
    fixes_ = plan_.inverter.mend(plan_.random.pick(broken_), kChoice | kAmount | kTime, breadth);
    std::erase_if(fixes_, [&](Fix fix) { return !is_untouched(fix.decision); });
    if (!apply_cheapest(fixes_)) break;
    if (network.cost() < least) std::tie(cheapest, least) = std::pair(plan_.mark(), network.cost());
  }
  plan_.undo(cheapest);
}

}  // namespace utvpi::detail::solver::local
