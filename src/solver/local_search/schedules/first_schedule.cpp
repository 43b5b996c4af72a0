// The schedule that a local search starts from: the best of a few priority rules.
#include <algorithm>
#include <set>

#include "engine/interruption.hpp"
#include "solver/local_search/schedules/lists.hpp"
#include "solver/local_search/schedules/local_search.hpp"
#include "solver/local_search/schedules/pick_moves.hpp"
#include "solver/local_search/schedules/serial_sgs.hpp"

namespace utvpi::detail::solver {
namespace {

void make_tour(const SchedulingInstance& instance, const std::vector<std::uint32_t>& selectors,
               std::vector<std::uint32_t>& picks) {
  std::vector<bool> entered(selectors.size());
  for (std::size_t step = 1, node = 0; step <= selectors.size(); ++step) {
    const std::vector<Weight>& values = instance.selectors[selectors[node]].values;
    interruption_point(values.size());
    const auto next = std::ranges::find_if(
        values, [&](Weight each) { return !entered[each] && (each == 0) == (step == selectors.size()); });
    if (next == values.end()) return;
    instance.pick(selectors[node], static_cast<std::uint32_t>(next - values.begin()), picks);
    node = *next;
    entered[node] = true;
  }
}

// Gives the selectors different values, smallest domain first. If that fails, the schedule is rejected later.
void share_out_values(const SchedulingInstance& instance, const std::vector<std::uint32_t>& given,
                      std::vector<std::uint32_t>& picks) {
  std::vector<std::uint32_t> selectors = given;
  std::ranges::stable_sort(selectors, {}, [&](auto each) { return instance.selectors[each].values.size(); });
  std::set<Weight> taken;
  for (const std::uint32_t selector : selectors) {
    const std::vector<Weight>& values = instance.selectors[selector].values;
    interruption_point(values.size());
    const auto free = std::ranges::find_if(values, [&](Weight value) { return taken.insert(value).second; });
    instance.pick(selector, free == values.end() ? 0 : static_cast<std::uint32_t>(free - values.begin()),
                  picks);
  }
}

}  // namespace

void LocalSearch::make_first_schedule() {
  Schedule schedule(instance_);
  for (const auto& [selectors, is_tour] : instance_.permutations) {
    if (is_tour)
      make_tour(instance_, selectors, schedule.picks);
    else
      share_out_values(instance_, selectors, schedule.picks);
  }
  const PickMoves picks(instance_);
  ActivityList list;
  for (std::uint32_t activity = 0; activity < instance_.activities.size(); ++activity) {
    schedule.modes[activity] = instance_.mode_of(activity, schedule.picks);
    list.automatic.push_back(picks.may_be_greedy(activity) ? 1 : 0);
  }
  Evaluator evaluator(instance_);
  bool mended = false;
  constexpr std::int64_t kMostToMend = 5'000'000;
  const std::vector<std::vector<double>> rules = priority_rules(instance_);
  constexpr std::int64_t kMostToDispatch = 1000;  // for each activity
  for (const ActivityGroups& groups : {instance_.same_job_order ? ActivityGroups() : single_blocks(instance_),
                                       copy_interruptibly(instance_.jobs)}) {
    if (groups.empty() && !instance_.activities.empty()) continue;
    SerialSgs sgs(instance_, groups);
    for (const std::vector<double>& keys : rules) {
      constexpr std::int64_t kEnough = 100'000'000;
      if (sgs.work > kEnough && best_.cost.violation == 0) break;
      list.list = list_by_keys(instance_, groups, keys);
      sgs.build(list, schedule);
      if (!std::exchange(mended, true) && picks.mend(schedule, evaluator, random_, kMostToMend)) {
        for (std::uint32_t activity = 0; activity < instance_.activities.size(); ++activity)
          list.automatic[activity] = picks.is_weighed(activity) ? 0 : list.automatic[activity];
        sgs.build(list, schedule);
      }
      evaluator.cost(schedule);
      note(schedule, "serial generation");
    }
    if (groups.size() == instance_.activities.size() &&
        sgs.dispatch(rules.front(), list, schedule, kMostToDispatch * std::ssize(groups))) {
      evaluator.cost(schedule);
      note(schedule, "parallel generation");
    }
    work_ += sgs.work;
  }
}

}  // namespace utvpi::detail::solver
