#include "solver/lns/order_literals.hpp"

#include <algorithm>
#include <tuple>

#include "solver/structure/schedule_view.hpp"

namespace utvpi::detail::solver {
namespace {

/// guard -> earlier + length <= later.
struct GuardedLag {
  Node guard;
  std::uint32_t earlier;
  std::uint32_t later;
  Weight length;

  auto operator<=>(const GuardedLag&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// In rising order.
std::vector<GuardedLag> lags_between_times(const Problem& problem) {
  std::vector<GuardedLag> lags;
  for (const auto& [guard, edge] : problem.edges) {
    interruption_point();
    if (is_minus(edge.p) == is_minus(edge.q) || !problem.schedule->is_time(edge.p)) continue;
    const auto [earlier, later] = is_minus(edge.q) ? std::pair(edge.p, edge.q) : std::pair(edge.q, edge.p);
    lags.push_back({guard.node, variable_of(earlier), variable_of(later), -edge.d});
  }
  std::sort(lags.begin(), lags.end(), interruptible());
  return lags;
}

}  // namespace

OrderLiterals::OrderLiterals(const Problem& problem, const ValueLinks& values) {
  const std::vector<GuardedLag> lags = lags_between_times(problem);
  const auto always_precedes = [&](std::uint32_t earlier, std::uint32_t later) {
    const auto found =
        std::lower_bound(lags.begin(), lags.end(), GuardedLag{kZero, earlier, later, -kValueLimit});
    return found != lags.end() && found->guard == kZero && found->earlier == earlier && found->later == later;
  };

  std::vector<std::pair<std::uint32_t, std::uint32_t>> memberships;  // a Boolean and a task
  for (const auto& [guard, earlier, later, length] : lags) {
    interruption_point();
    const std::uint32_t first = problem.schedule->task_of(plus(earlier));
    const std::uint32_t second = problem.schedule->task_of(plus(later));
    const bool is_equation =
        std::binary_search(lags.begin(), lags.end(), GuardedLag{guard, later, earlier, -length});
    if (guard == kZero || is_equation || (first == second && first != ScheduleView::kNoTask)) continue;
    if (always_precedes(later, earlier)) {
      witnesses.push_back(variable_of(guard));
      continue;
    }
    // "b comes right after a" is no order to keep, since a freed task could not go in between.
    const bool is_successor = values.meaning_of(variable_of(guard)) != nullptr;
    for (const std::uint32_t task : {first, second}) {
      if (task != ScheduleView::kNoTask && length >= 0 && !is_successor)
        memberships.emplace_back(variable_of(guard), task);
    }
  }

  std::sort(memberships.begin(), memberships.end(), interruptible());
  memberships.erase(std::unique(memberships.begin(), memberships.end()), memberships.end());
  for (const auto& [variable, task] : memberships) {
    interruption_point();
    const auto place = static_cast<std::uint32_t>(tasks.size());
    if (orders.empty() || orders.back().variable != variable) orders.push_back({variable, place, place});
    tasks.push_back(task);
    ++orders.back().last_task;
  }
  std::erase_if(witnesses, [&](std::uint32_t each) {
    return std::ranges::binary_search(orders, each, {}, &Order::variable);
  });
}

}  // namespace utvpi::detail::solver
