// The turns of the neighbourhood search over the partial order.
#include <algorithm>
#include <cmath>

#include "solver/lns/order_rounds.hpp"
#include "solver/lns/round_turn.hpp"

namespace utvpi::detail::solver {
namespace {

class OrderNeighbourhoods final : public Subsolver {
 public:
  explicit OrderNeighbourhoods(Worker& worker) : worker_(worker), options_(worker.options) {
    // In so short a search, paths cost more than they save.
    options_.parameters.disable_paths();
  }

  [[nodiscard]] double promise() const override {
    if (worker_.fixed_search_only || worker_.exchange.solution_count() == 0 ||
        (rounds_ && !rounds_->has_scope()))
      return 0;
    constexpr double kLeast = 0.05;
    constexpr double kForDoubt = 0.4;
    constexpr double kWhileKeen = 15;
    const double despair = this->despair();
    return worker_.if_affordable(kLeast * worker_.ripeness() + kForDoubt * despair +
                                 kWhileKeen * despair * keenness(despair));
  }

  Turn run(std::int64_t work) override {
    const bool is_first = !rounds_;
    const Turn turn = run_rounds(rounds_, work, worker_, options_);
    if (turn.gain > 0 || is_first) gainful_work_ = rounds_->all_work();
    return turn;
  }

 private:
  // From 0 to 1, how far the proof is from its end: by its own doubt, or by a gap that has stayed wide.
  [[nodiscard]] double despair() const {
    constexpr double kNarrowGap = 0.15;
    constexpr double kWideGap = 0.4;
    constexpr double kStallsUntilSure = 40;
    const double gap = worker_.exchange.relative_gap();
    return std::max(worker_.doubt(), std::clamp((gap - kNarrowGap) / (kWideGap - kNarrowGap), 0.0, 1.0) *
                                         worker_.age(kStallsUntilSure));
  }

  // It fades once the search has been idle for a few times as long as it had worked until its last gain.
  [[nodiscard]] double keenness(double despair) const {
    constexpr double kMostPatience = 3;
    const double patience =
        (1 + (kMostPatience - 1) * despair) * (static_cast<double>(gainful_work_) + warm_up());
    const double idle = rounds_ ? static_cast<double>(rounds_->all_work() - gainful_work_) : 0;
    return 1 / std::pow(1 + idle / patience, 2);
  }

  [[nodiscard]] double warm_up() const { return static_cast<double>(worker_.options.parameters.warm_up + 1); }

  Worker& worker_;
  SearchOptions options_;
  std::optional<OrderRounds> rounds_;
  std::int64_t gainful_work_ = 0;  // its work at its last gain
};

}  // namespace

std::unique_ptr<Subsolver> make_order_rounds(Worker& worker) {
  return worker.problem.objective && worker.options.parameters.partial_order_lns
             ? std::make_unique<OrderNeighbourhoods>(worker)
             : nullptr;
}

}  // namespace utvpi::detail::solver
