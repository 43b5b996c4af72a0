#include "solver/bounds/lagrangian_prices.hpp"

#include <cmath>
#include <limits>
#include <numeric>

namespace utvpi::detail::solver {

Prices::Prices(TimeGrid grid, std::vector<CostedTask> tasks, Weight capacity, Wide base)
    : grid_(grid),
      tasks_(std::move(tasks)),
      capacity_(capacity),
      base_(base),
      best_(grid.points),
      trial_(grid.points),
      paid_before_(grid.points + 1),
      excess_(grid.points + 1),
      direction_(grid.points) {}

std::size_t Prices::covered_until(const MandatoryTask& task, std::size_t cell) const {
  return cell == 0 ? 0 : std::min(cell + static_cast<std::size_t>(task.duration / grid_.step), grid_.points);
}

double Prices::evaluate(const Box& root) {
  std::partial_sum(trial_.begin(), trial_.end(), paid_before_.begin() + 1);
  std::ranges::fill(excess_, 0);
  excess_[0] = -static_cast<double>(capacity_);
  double value = excess_[0] * paid_before_.back();
  for (const auto& [task, costs] : tasks_) {
    const auto demand = static_cast<double>(task.demand);
    const std::size_t length = covered_until(task, 1) - 1;
    const std::size_t last = grid_.cell_of(root.upper(task.start));
    double least = std::numeric_limits<double>::infinity();
    std::size_t cheapest = 0;
    for (std::size_t cell = grid_.cell_of(root.lower(task.start)); cell <= last; ++cell) {
      const std::size_t until = cell == 0 ? 0 : std::min(cell + length, grid_.points);
      const double cost =
          static_cast<double>(costs[cell]) + demand * (paid_before_[until] - paid_before_[cell]);
      if (cost >= least) continue;
      least = cost;
      cheapest = cell;
    }
    value += least;
    excess_[cheapest] += demand;
    excess_[covered_until(task, cheapest)] -= demand;
  }
  std::partial_sum(excess_.begin(), excess_.end(), excess_.begin());
  return value;
}

std::int64_t Prices::improve(const Box& root, Weight target) {
  constexpr double kNewest = 0.1;
  constexpr int kPatience = 20;
  double length = 0;
  for (std::size_t point = 0; point < grid_.points; ++point)
    length += best_[point] > 0 || direction_[point] > 0 ? direction_[point] * direction_[point] : 0;
  const double gap = std::max(static_cast<double>(target) - bound(), 1.0);
  const double stride = length > 0 ? step_factor_ * gap / length : 0;
  for (std::size_t point = 0; point < grid_.points; ++point)
    trial_[point] = std::max(best_[point] + stride * direction_[point], 0.0);
  const double value = evaluate(root);
  ++steps_;
  const double newest = std::max(kNewest, 1.0 / steps_);
  double agreement = 0;
  for (std::size_t point = 0; point < grid_.points; ++point) {
    agreement += excess_[point] * (trial_[point] - best_[point]);
    direction_[point] += newest * (excess_[point] - direction_[point]);
  }
  if (value > best_value_) {
    best_value_ = value;
    best_.swap(trial_);
    failures_ = 0;
    if (agreement >= 0) step_factor_ = std::min(1.1 * step_factor_, 2.0);
  } else if (++failures_ % kPatience == 0) {
    step_factor_ *= 0.66;
  }
  return static_cast<std::int64_t>((tasks_.size() + 8) * grid_.points / 2);
}

bool Prices::settled() const {
  constexpr double kLeastStepFactor = 5e-4;
  constexpr int kMostSteps = 2000;
  return step_factor_ < kLeastStepFactor || steps_ >= kMostSteps;
}

std::unique_ptr<Constraint> Prices::conclusion(Node objective) const {
  const double all_points = std::accumulate(best_.begin(), best_.end(), static_cast<double>(grid_.points));
  double size = static_cast<double>(capacity_) * all_points;
  for (const auto& [task, costs] : tasks_)
    size +=
        static_cast<double>(*std::ranges::max_element(costs)) + static_cast<double>(task.demand) * all_points;
  const double finest = std::min(0x1p24, 0x1p60 / size);
  if (!std::isfinite(size) || finest < 1) return nullptr;
  const auto scale = static_cast<Weight>(finest);
  std::vector<Weight> paid_before{0};
  for (const double price : best_)
    paid_before.push_back(paid_before.back() + std::llround(price * static_cast<double>(scale)));
  std::vector<StartCosts::Curve> curves;
  for (const auto& [task, costs] : tasks_) {
    StartCosts::Curve& curve = curves.emplace_back(StartCosts::Curve{task.start, costs});
    for (std::size_t cell = 0; cell < costs.size(); ++cell)
      curve.costs[cell] =
          scale * costs[cell] + task.demand * (paid_before[covered_until(task, cell)] - paid_before[cell]);
  }
  return std::make_unique<StartCosts>(grid_, std::move(curves),
                                      scale * base_ - Wide{capacity_} * paid_before.back(), scale, objective);
}

}  // namespace utvpi::detail::solver
