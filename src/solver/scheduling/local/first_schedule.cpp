// The schedule that a local search starts from: the best of a few priority rules.
#include <algorithm>
#include <set>

#include "engine/interruption.hpp"
#include "solver/scheduling/local/builder.hpp"
#include "solver/scheduling/local/lists.hpp"
#include "solver/scheduling/local/local_search.hpp"
#include "solver/scheduling/local/pick_moves.hpp"

namespace utvpi::detail::solver {
namespace {

void make_tour(const Plan& plan, const std::vector<std::uint32_t>& selectors,
               std::vector<std::uint32_t>& picks) {
  std::vector<bool> entered(selectors.size());
  for (std::size_t step = 1, node = 0; step <= selectors.size(); ++step) {
    const std::vector<Weight>& values = plan.selectors[selectors[node]].values;
    interruption_point(values.size());
    const auto next = std::find_if(values.begin(), values.end(), [&](Weight each) {
      return !entered[each] && (each == 0) == (step == selectors.size());
    });
    if (next == values.end()) return;
    plan.pick(selectors[node], static_cast<std::uint32_t>(next - values.begin()), picks);
    node = *next;
    entered[node] = true;
  }
}

// Those with the fewest values choose first. If one is left with none, the search will refuse the schedules.
void share_out_values(const Plan& plan, const std::vector<std::uint32_t>& given,
                      std::vector<std::uint32_t>& picks) {
  std::vector<std::uint32_t> selectors = given;
  std::stable_sort(selectors.begin(), selectors.end(), [&](std::uint32_t a, std::uint32_t b) {
    return plan.selectors[a].values.size() < plan.selectors[b].values.size();
  });
  std::set<Weight> taken;
  for (const std::uint32_t selector : selectors) {
    const std::vector<Weight>& values = plan.selectors[selector].values;
    interruption_point(values.size());
    const auto free =
        std::find_if(values.begin(), values.end(), [&](Weight value) { return taken.insert(value).second; });
    plan.pick(selector, free == values.end() ? 0 : static_cast<std::uint32_t>(free - values.begin()), picks);
  }
}

}  // namespace

void LocalSearch::make_first_schedule() {
  Schedule schedule(plan_);
  for (const auto& [selectors, is_tour] : plan_.permutations)
    (is_tour ? make_tour : share_out_values)(plan_, selectors, schedule.picks);
  const PickMoves picks(plan_);
  Recipe recipe;
  for (std::uint32_t activity = 0; activity < plan_.activities.size(); ++activity) {
    schedule.modes[activity] = plan_.mode_of(activity, schedule.picks);
    recipe.automatic.push_back(picks.may_be_greedy(activity) ? 1 : 0);
  }
  Judge judge(plan_);
  bool mended = false;
  constexpr std::int64_t kMostToMend = 5'000'000;
  const std::vector<std::vector<double>> rules = priority_rules(plan_);
  constexpr std::int64_t kMostToDispatch = 1000;  // for each activity
  for (const Blocks& blocks :
       {plan_.tied ? Blocks() : single_blocks(plan_), copy_interruptibly(plan_.jobs)}) {
    if (blocks.empty() && !plan_.activities.empty()) continue;
    Builder builder(plan_, blocks);
    for (const std::vector<double>& keys : rules) {
      constexpr std::int64_t kEnough = 100'000'000;
      if (builder.work > kEnough && best_.price.violation == 0) break;
      recipe.list = list_by_keys(plan_, blocks, keys);
      builder.build(recipe, schedule);
      if (!std::exchange(mended, true) && picks.mend(schedule, judge, dice_, kMostToMend)) {
        for (std::uint32_t activity = 0; activity < plan_.activities.size(); ++activity)
          recipe.automatic[activity] = picks.is_weighed(activity) ? 0 : recipe.automatic[activity];
        builder.build(recipe, schedule);
      }
      judge.price(schedule);
      note(schedule, "serial generation");
    }
    if (blocks.size() == plan_.activities.size() &&
        builder.dispatch(rules.front(), recipe, schedule, kMostToDispatch * std::ssize(blocks))) {
      judge.price(schedule);
      note(schedule, "parallel generation");
    }
    work_ += builder.work;
  }
}

}  // namespace utvpi::detail::solver
