#include "solver/local_search/schedules/completion.hpp"

#include <algorithm>
#include <numeric>

namespace utvpi::detail::solver {
namespace {

// A Boolean that presolve has fixed or replaced is left out.
Literals picks_of(const Problem& problem, const SchedulingInstance& instance, const Schedule& schedule) {
  Literals literals;
  for (std::size_t index = 0; index < instance.selectors.size(); ++index) {
    const SchedulingInstance::Selector& selector = instance.selectors[index];
    if (selector.owners.empty() && !selector.weighed && !selector.follows) continue;
    const Literals& option = selector.options[schedule.picks[index]];
    std::copy_if(option.begin(), option.end(), std::back_inserter(literals),
                 [&](Literal each) { return problem.open(each); });
  }
  return literals;
}

std::vector<std::uint32_t> tasks_by_start(const SchedulingInstance& instance, const Schedule& schedule) {
  std::vector<std::uint32_t> tasks;
  std::copy_if(instance.order.begin(), instance.order.end(), std::back_inserter(tasks),
               [&](std::uint32_t each) { return instance.activities[each].occupies(); });
  std::stable_sort(tasks.begin(), tasks.end(),
                   [&](std::uint32_t a, std::uint32_t b) { return schedule.starts[a] < schedule.starts[b]; });
  return tasks;
}

bool finish(Worker& worker) {
  const bool used_fixed_search = std::exchange(worker.uses_fixed_search, false);
  const bool solved = worker.search(worker.options.parameters.value_lns_conflicts) == Verdict::Solved;
  worker.uses_fixed_search = used_fixed_search;
  if (solved) worker.offer(worker.solution());
  return solved;
}

}  // namespace

bool complete_schedule(Worker& worker, const SchedulingInstance& instance, const Schedule& schedule) {
  Literals values = picks_of(worker.problem, instance, schedule);
  for (const std::uint32_t index : tasks_by_start(instance, schedule)) {
    const SchedulingInstance::Activity& activity = instance.activities[index];
    append_equality(values, activity.start, schedule.starts[index]);
    if (activity.elastic != kNoNode)
      values.push_back(
          at_most(activity.elastic, worker.problem.lower(activity.elastic) + schedule.stretches[index]));
  }
  const std::size_t fixed = values.size();
  // What is left should be as cheap as the formula took it to be.
  if (worker.problem.objective &&
      std::abs(schedule.cost.objective) < static_cast<double>(SchedulingInstance::kLatest))
    values.push_back(at_most(*worker.problem.objective, static_cast<Weight>(schedule.cost.objective)));
  if (worker.try_bounds(values)) return true;
  // The rest may take some search, or cost more than the formula sees.
  for (std::size_t i = 0; i < fixed; ++i) {
    if (!worker.state.holds(values[i]) && !worker.assume(values[i])) return false;
  }
  const std::optional<Node> objective = worker.problem.objective;
  return worker.assume_where_possible(values) &&
         (!objective ||
          worker.assume_where_possible({at_most(*objective, worker.state.lower(*objective))})) &&
         finish(worker);
}

bool repair_schedule(Worker& worker, const SchedulingInstance& instance, const Schedule& schedule) {
  if (!worker.assume_where_possible(picks_of(worker.problem, instance, schedule))) return false;
  std::vector<Node> starts;
  for (const std::uint32_t task : tasks_by_start(instance, schedule))
    starts.push_back(instance.activities[task].start);
  return worker.fix_at_least_values(starts, worker.options.parameters.dispatch_conflicts) && finish(worker);
}

bool delay_schedule(Worker& worker, const SchedulingInstance& instance, const Schedule& schedule) {
  if (!worker.assume_where_possible(picks_of(worker.problem, instance, schedule))) return false;
  Weight delay = 0;
  for (const std::uint32_t task : tasks_by_start(instance, schedule)) {
    const Node start = instance.activities[task].start;
    if (!worker.assume_where_possible({at_least(start, as_bound(Wide{schedule.starts[task]} + delay))}) ||
        !worker.fix_at_least_values({start}, worker.options.parameters.dispatch_conflicts))
      return false;
    delay = std::max(delay, as_bound(Wide{worker.state.lower(start)} - schedule.starts[task]));
  }
  return finish(worker);
}

}  // namespace utvpi::detail::solver
