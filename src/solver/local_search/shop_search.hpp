// What the searches on a shop share: the way from an order of its operations back to a schedule of the plan.
#pragma once

#include <memory>

#include "solver/local_search/improver.hpp"
#include "solver/local_search/lists.hpp"
#include "solver/local_search/shop.hpp"

namespace utvpi::detail::solver {

class ShopSearch : public Improver {
 public:
  [[nodiscard]] std::int64_t work() const final { return own_work() + sgs_.work + evaluator_.work; }

 protected:
  using Numbers = std::vector<std::uint32_t>;

  ShopSearch(const Shop& shop, std::string_view name, std::uint64_t seed);

  [[nodiscard]] virtual std::int64_t own_work() const = 0;

  /// Begins a run. Returns whether the schedule is better than all that it knew of.
  bool hear_of(const Schedule& known);
  /// The operations, with the least key first as far as the links allow.
  [[nodiscard]] Numbers order_by(const std::vector<double>& keys) const {
    return list_by_keys(shop_.instance, blocks_, keys);
  }
  /// Whether that one change of mode would break the budgets by more.
  bool overspends(const Numbers& modes, std::uint32_t operation, std::uint32_t mode);
  /// Builds the arrangement if its cost is promising. The shop may leave constraints out, so the builder has
  /// the last word.
  void offer(Weight cost, const Numbers& order, const Numbers& modes);

  const Shop& shop_;
  const std::uint32_t size_;  // in operations
  RandomGenerator random_;

 private:
  void take_modes(const Numbers& modes);
  void note_built();

  Blocks blocks_;
  SerialSgs sgs_;
  Evaluator evaluator_;
  Schedule built_;
  PenalisedCost least_price_;        // that it knows of
  Weight least_goal_ = kValueLimit;  // at that price
};

/// Null for a large shop. The shop must outlive either search.
std::unique_ptr<Improver> make_tabu_search(const Shop& shop, std::uint64_t seed);
std::unique_ptr<Improver> make_sweep_search(const Shop& shop, std::uint64_t seed);

}  // namespace utvpi::detail::solver
