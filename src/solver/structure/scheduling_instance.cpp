#include "solver/structure/scheduling_instance.hpp"

#include <algorithm>

#include "engine/graph.hpp"
#include "engine/interruption.hpp"

namespace utvpi::detail::solver {
namespace {

// Sorting the activities by start or by end must respect the time lags, in both directions of time.
bool can_mirror(const SchedulingInstance& instance) {
  const std::vector<Weight> tails = instance.tails();
  if (instance.goal == SchedulingInstance::kNone || instance.weighs_ranks() ||
      std::ranges::count(tails, SchedulingInstance::kNever) > 0)
    return false;
  for (const SchedulingInstance::Activity& activity : instance.activities) {
    for (const SchedulingInstance::Mode& mode : activity.modes) {
      if (!mode.windows.empty()) return false;
    }
  }
  for (const auto& [earlier, later, owner, lags] : instance.min_lags) {
    for (std::size_t mode = 0; mode < lags.size(); ++mode) {
      const Weight overhang = instance.activities[earlier].modes[mode].length - lags[mode];
      for (const SchedulingInstance::Mode& next : instance.activities[later].modes) {
        if (lags[mode] < 0 || overhang > next.length) return false;
      }
    }
  }
  return std::ranges::all_of(instance.cumulatives, [](const auto& each) { return each.fixtures.empty(); });
}

}  // namespace

std::uint32_t SchedulingInstance::mode_of(std::uint32_t activity,
                                          std::span<const std::uint32_t> picks) const {
  std::uint32_t mode = 0;
  std::uint32_t stride = 1;
  for (const std::uint32_t selector : activities[activity].selectors) {
    mode += stride * picks[selector];
    stride *= static_cast<std::uint32_t>(selectors[selector].options.size());
  }
  return mode;
}

void SchedulingInstance::pick_mode(std::uint32_t activity, std::uint32_t mode,
                                   std::span<std::uint32_t> picks) const {
  for (const std::uint32_t selector : activities[activity].selectors) {
    const auto options = static_cast<std::uint32_t>(selectors[selector].options.size());
    picks[selector] = mode < options ? mode : mode % options;
    mode = mode < options ? 0 : mode / options;
  }
}

void SchedulingInstance::rank(std::span<const Weight> starts, std::span<std::uint32_t> picks) const {
  for (const Ranking& ranking : rankings) {
    std::vector<std::pair<Weight, Weight>> sorted;
    sorted.reserve(ranking.tasks.size());
    for (const auto& [activity, value] : ranking.tasks) sorted.emplace_back(starts[activity], value);
    std::sort(sorted.begin(), sorted.end());
    for (std::size_t position = 0; position < sorted.size(); ++position) {
      const std::uint32_t selector = ranking.selectors[position];
      const std::uint32_t option = selectors[selector].option_for(sorted[position].second);
      if (option != kNone) pick(selector, option, picks);
    }
  }
}

bool SchedulingInstance::weighs_ranks() const {
  return !rankings.empty() &&
         std::ranges::any_of(selectors, [](const Selector& each) { return each.follows && each.weighed; });
}

std::vector<Weight> SchedulingInstance::tails() const {
  std::vector<Weight> tails(activities.size(), kNever);
  if (goal != kNone) tails[goal] = 0;
  for (auto arc = min_lags.rbegin(); arc != min_lags.rend(); ++arc) {
    const Weight lag = *std::ranges::min_element(arc->lags);
    if (tails[arc->later] != kNever)
      tails[arc->earlier] = std::max(tails[arc->earlier], tails[arc->later] + lag);
  }
  return tails;
}

std::optional<SchedulingInstance> SchedulingInstance::mirrored() const {
  if (!can_mirror(*this)) return std::nullopt;
  SchedulingInstance mirror{copy_interruptibly(selectors),
                            permutations,
                            rankings,
                            copy_interruptibly(activities),
                            copy_interruptibly(min_lags),
                            copy_interruptibly(max_lags),
                            order,
                            copy_interruptibly(machines),
                            cumulatives,
                            copy_interruptibly(jobs),
                            same_job_order,
                            goal,
                            goal_is_objective,
                            formula};
  for (Activity& activity : mirror.activities) {
    for (Mode& mode : activity.modes) {
      for (Visit& visit : mode.visits) visit = {visit.machine, visit.member, -visit.end, -visit.begin};
      for (Load& load : mode.loads) load = {load.resource, -load.end, -load.begin, load.demand};
      mode.deadline = mode.deadline < mode.release ? kNever : kLatest;
      mode.release = &activity == &mirror.activities[goal] ? 0 : -kLatest;
      mode.length = 0;
    }
  }
  for (Machine& machine : mirror.machines) {
    const std::size_t size = machine.setups.empty() ? 0 : machine.members;
    for (std::size_t row = 0; row < size; ++row) {
      for (std::size_t column = 0; column < row; ++column)
        std::swap(machine.setups[row * size + column], machine.setups[column * size + row]);
    }
  }
  std::ranges::reverse(mirror.order);
  std::vector<std::uint32_t> place(order.size());
  for (std::uint32_t at = 0; at < place.size(); ++at) place[mirror.order[at]] = at;
  for (std::vector<TimeLag>* all : {&mirror.min_lags, &mirror.max_lags}) {
    for (TimeLag& arc : *all) std::swap(arc.earlier, arc.later);
  }
  std::ranges::stable_sort(mirror.min_lags, {}, [&](const TimeLag& each) { return place[each.earlier]; });
  std::ranges::reverse(mirror.jobs);
  for (std::vector<std::uint32_t>& job : mirror.jobs) std::ranges::reverse(job);
  return mirror;
}

std::string SchedulingInstance::describe() const {
  const auto count = [](const auto& all, auto test) { return std::ranges::count_if(all, test); };
  const auto has_calendar = [&](const Activity& each) {
    return count(each.modes, [](const Mode& mode) { return !mode.windows.empty(); }) > 0;
  };
  const auto is_work = [&](const std::vector<std::uint32_t>& job) {
    return count(job, [&](std::uint32_t each) { return activities[each].occupies(); }) > 0;
  };
  std::string text;
  const auto add = [&](const char* name, std::ptrdiff_t number) {
    if (number > 0)
      text.append(text.empty() ? "" : ", ").append(name).append(" ").append(std::to_string(number));
  };
  add("tasks", count(activities, [](const Activity& each) { return each.occupies(); }));
  add("with a choice of machine or mode",
      count(activities, [](const Activity& each) { return each.modes.size() > 1; }));
  add("on a calendar", count(activities, has_calendar));
  add("precedences", std::ssize(min_lags));
  add(same_job_order ? "jobs in one order" : "jobs", count(jobs, is_work));
  add("machines", std::ssize(machines));
  add("with setups", count(machines, [](const Machine& each) { return !each.setups.empty(); }));
  add("cumulative resources", std::ssize(cumulatives));
  add("permutations", std::ssize(permutations));
  if (goal != kNone) text += goal_is_objective ? "; a makespan" : "; a makespan and other costs";
  if (formula.has_constraints()) text += "; side constraints";
  return text;
}

std::vector<std::uint32_t> order_by_arcs(std::size_t count,
                                         const std::vector<std::pair<std::uint32_t, std::uint32_t>>& arcs) {
  Graph<std::uint32_t> after(count);
  std::vector<std::uint32_t> awaited(count);
  for (const auto& [from, to] : arcs) {
    after.add_permanent(from, to);
    ++awaited[to];
  }
  std::vector<std::uint32_t> order;
  for (std::uint32_t each = 0; each < count; ++each) {
    if (awaited[each] == 0) order.push_back(each);
  }
  for (std::size_t next = 0; next < order.size(); ++next) {
    for (const std::uint32_t later : after.out(order[next])) {
      if (--awaited[later] == 0) order.push_back(later);
    }
  }
  return order;
}

}  // namespace utvpi::detail::solver
