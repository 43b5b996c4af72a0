// What the searches on a shop share: turning an order of its operations into a schedule of the instance.
#pragma once

#include <memory>

#include "solver/local_search/schedules/improver.hpp"
#include "solver/local_search/schedules/lists.hpp"
#include "solver/local_search/schedules/shop.hpp"

namespace utvpi::detail::solver {

class ShopSearch : public Improver {
 public:
  [[nodiscard]] std::int64_t work() const final { return own_work() + sgs_.work + evaluator_.work; }

 protected:
  using Numbers = std::vector<std::uint32_t>;

  ShopSearch(const Shop& shop, std::string_view name, std::uint64_t seed);

  [[nodiscard]] virtual std::int64_t own_work() const = 0;

  /// Begins a run. Returns whether `known` is better than every schedule seen so far.
  bool begin_from(const Schedule& known);
  /// The operations by rising key, as far as the time lags allow.
  [[nodiscard]] Numbers order_by(const std::vector<double>& keys) const {
    return list_by_keys(shop_.instance, groups_, keys);
  }
  /// Whether that change of mode would increase the violation of budgets and other untimed constraints.
  bool overspends(const Numbers& modes, std::uint32_t operation, std::uint32_t mode);
  /// If `cost` is promising, builds the schedule by serial SGS, which sees the resources that the shop omits.
  void offer(Weight cost, const Numbers& order, const Numbers& modes);

  const Shop& shop_;
  const std::uint32_t size_;  // in operations
  RandomGenerator random_;

 private:
  void take_modes(const Numbers& modes);
  void note_built();

  ActivityGroups groups_;
  SerialSgs sgs_;
  Evaluator evaluator_;
  Schedule built_;
  PenalisedCost least_cost_;         // of all schedules seen
  Weight least_goal_ = kValueLimit;  // the goal's start in that schedule
};

/// Null for a large shop. The shop must outlive either search.
std::unique_ptr<Improver> make_tabu_search(const Shop& shop, std::uint64_t seed);
std::unique_ptr<Improver> make_sweep_search(const Shop& shop, std::uint64_t seed);

}  // namespace utvpi::detail::solver
