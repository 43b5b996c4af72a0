#include "solver/support/allocator.hpp"

#include <algorithm>
#include <cmath>

namespace utvpi::detail::solver {

Budget& Allocator::open(Priority priority) {
  Budget& budget = budgets_.emplace_back();
  budget.priority = priority;
  return budget;
}

std::size_t Allocator::choose() {
  chosen_ = std::ranges::max_element(budgets_, {}, &Budget::credit_) - budgets_.begin();
  return chosen_;
}

// The work since the last gain, as a multiple of the work until then. With no proof in sight, there is less
// to lose by waiting.
double Allocator::stagnation(const Budget& budget) const {
  constexpr double kPatienceWhenHard = 7;
  const auto idle = static_cast<double>(budget.spent_ - budget.spent_until_gain_);
  const double productive = static_cast<double>(budget.spent_until_gain_) + patience_;
  return idle / (productive * std::lerp(1, kPatienceWhenHard, hardness));
}

double Allocator::freshness(const Budget& budget) const {
  constexpr double kLeast = 0.03;  // so that a long run still tries everything
  return std::max(kLeast, 1 / (1 + std::pow(stagnation(budget), 2)));
}

double Allocator::weight(const Budget& budget, double all_primal_rates) const {
  constexpr double kPrimalBonus = 3;  // shared among those that improve the incumbent
  constexpr double kDualBonus = 1.5;  // for each that would soon close the gap
  const Priority& priority = budget.priority;
  double weight =
      priority.fixed + freshness(budget) * std::lerp(priority.when_easy, priority.when_hard, hardness);
  if (!priority.asks_for_work()) return 0;
  if (budget.primal_ > 0)
    weight +=
        kPrimalBonus * std::min(budget.primal_turns_, 1.0) * budget.primal_ / budget.work_ / all_primal_rates;
  if (budget.dual_ > 0) weight += std::min(budget.dual_ / budget.work_ / closing_rate, kDualBonus);
  return weight;
}

void Allocator::distribute(double work) {
  const auto reserved = [&](const Budget& each) {
    return each.priority.reserved * hardness * freshness(each);
  };
  double all_primal_rates = 0;
  double unreserved = 1;
  for (const Budget& each : budgets_) {
    all_primal_rates += each.primal_ > 0 ? each.primal_ / each.work_ : 0;
    unreserved -= reserved(each);
  }
  double all_weights = 0;
  for (const Budget& each : budgets_) all_weights += weight(each, all_primal_rates);
  for (Budget& each : budgets_)
    each.credit_ += work * (reserved(each) + unreserved * weight(each, all_primal_rates) / all_weights);
}

void Allocator::record(Budget& budget, std::int64_t work, const Gain& gain) {
  constexpr double kFading = 6;  // the moving sums remember about a sixth of the run
  work = std::max<std::int64_t>(work, 1);
  total_work_ += work;
  const auto amount = static_cast<double>(work);
  const double kept = std::exp(-kFading * amount / static_cast<double>(total_work_));
  for (Budget& each : budgets_) {
    for (double* sum : {&each.work_, &each.primal_, &each.dual_, &each.primal_turns_}) *sum *= kept;
  }
  budget.work_ += amount;
  budget.primal_ += gain.primal;
  budget.dual_ += gain.dual;
  budget.primal_turns_ += gain.primal > 0 ? 1 : 0;
  budget.spent_ += work;
  if (gain.primal > 0 || gain.dual > 0 || gain.progress) budget.spent_until_gain_ = budget.spent_;
  budget.credit_ -= amount;
  distribute(amount);
}

}  // namespace utvpi::detail::solver
