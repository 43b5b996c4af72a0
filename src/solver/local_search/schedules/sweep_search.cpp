// Annealing for the makespan of a shop, by sweeps that try a change at every operation. It shortens all long
// paths at once, where tabu search works on one.
#include <algorithm>

#include "solver/local_search/schedules/shop_search.hpp"
#include "solver/local_search/schedules/sweeps.hpp"

namespace utvpi::detail::solver {
namespace {

class SweepSearch final : public ShopSearch {
 public:
  SweepSearch(const Shop& shop, std::uint64_t seed)
      : ShopSearch(shop, "sweeps", seed),
        sweeps_(shop, random_.next(), [this](std::uint32_t operation, std::uint32_t mode) {
          return !overspends(sweeps_.modes(), operation, mode);
        }) {}

  void begin(const Schedule& known, std::int64_t work, double skipped) override {
    begin_from(known);
    run_work_ = static_cast<double>(work) / (1 - skipped);
    began_ = this->work() - static_cast<std::int64_t>(skipped * run_work_);
    sweeps_.arrange(order_by({known.starts.begin(), known.starts.end()}), known.modes);
    sweeps_.work += 40 * std::int64_t{size_};
    stage_ = -1;
  }

  void step() override {
    ++moves;
    const int stage =
        static_cast<int>(kStages * std::min(static_cast<double>(work() - began_) / run_work_, 1.0));
    if (stage != stage_) sweeps_.set_temperature(kHot * std::pow(kCold / kHot, stage / kStages));
    stage_ = stage;
    sweeps_.sweep_both_ways();
    offer(sweeps_.cost(), sweeps_.order(), sweeps_.modes());
  }

  [[nodiscard]] std::int64_t least_work() const override {
    constexpr std::int64_t kPerOperation = 10'000;
    return kPerOperation * size_;
  }

 private:
  static constexpr double kHot = 0.2;
  static constexpr double kCold = 0.025;
  static constexpr double kStages = 32;  // of a run, each with its temperature

  [[nodiscard]] std::int64_t own_work() const override { return sweeps_.work; }

  Sweeps sweeps_;
  std::int64_t began_ = 0;
  double run_work_ = 1;
  int stage_ = 0;
};

}  // namespace

std::unique_ptr<Improver> make_sweep_search(const Shop& shop, std::uint64_t seed) {
  return std::make_unique<SweepSearch>(shop, seed);
}

}  // namespace utvpi::detail::solver
