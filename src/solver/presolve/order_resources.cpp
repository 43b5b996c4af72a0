// Gives each pair of tasks that cannot overlap its ordering Booleans, and drops a resource that they replace.
#include <algorithm>
#include <unordered_set>

#include "solver/presolve/presolve.hpp"
#include "solver/structure/orderings.hpp"

namespace utvpi::detail::solver {
namespace {

// A demand of 0 or 1 becomes an optional task of demand 1.
void fold_demand(Problem& problem, Task& task) {
  const Literal present = presence_of(problem, task);
  if (present == task.present) return;
  task.present = present;
  task.demand = problem.constant(1);
}

void drop_idle(const Problem& problem, std::vector<Task>& tasks) {
  std::erase_if(tasks, [&](const Task& task) {
    return problem.upper(task.duration) == 0 || problem.upper(task.demand) == 0 ||
           problem.holds(!task.present);
  });
}

// Estimates the cost of ordering the tall tasks, which need over half the capacity. A pair with an optional
// task counts more, since it takes two Booleans and six clauses.
std::size_t weigh_pairs(const Problem& problem, const Cumulative& resource) {
  constexpr std::size_t kOptional = 4;
  std::size_t tasks = 0;
  std::size_t weight = 0;
  for (const Task& task : resource.tasks) {
    if (2 * problem.lower(task.demand) <= problem.upper(resource.capacity)) continue;
    ++tasks;
    weight += problem.holds(task.present) ? 1 : kOptional;
  }
  return tasks * weight / 2;
}

// Returns whether the disjunctions make the resource redundant.
bool order_pairs(const Problem& problem, const Cumulative& resource, PairOrderer& orderer) {
  const Weight capacity = problem.upper(resource.capacity);
  bool complete = true;
  std::vector<Task> tall;
  for (std::size_t i = 0; i < resource.tasks.size(); ++i) {
    const Task& task = resource.tasks[i];
    interruption_point(i);
    complete = complete && problem.upper(task.demand) <= problem.lower(resource.capacity);
    if (2 * problem.lower(task.demand) > capacity) tall.push_back(task);
    for (std::size_t j = 0; j < i; ++j) {
      if (problem.lower(task.demand) + problem.lower(resource.tasks[j].demand) > capacity) {
        orderer.separate(resource.tasks[j], task, false);
      } else {
        complete = false;
      }
    }
  }
  orderer.add_machine(tall);
  return complete;
}

}  // namespace

void order_resources(Problem& problem, const Parameters& parameters) {
  const std::vector<Cumulative*> resources = problem.all<Cumulative>();
  if (resources.empty()) return;
  PairOrderer orderer(problem);
  orderer.note_orderings();
  std::unordered_set<const Constraint*> replaced;
  std::size_t pairs = 0;
  for (Cumulative* resource : resources) {
    for (Task& task : resource->tasks) fold_demand(problem, task);
    drop_idle(problem, resource->tasks);
    pairs += resource->tasks.size() <= parameters.most_paired_tasks ? weigh_pairs(problem, *resource) : 0;
  }
  if (pairs > parameters.most_pairs) return;
  // That count leaves out the pairs of a tall task and a short one, which can be far more.
  const std::size_t most_variables = problem.variable_count() + 2 * parameters.most_pairs;
  for (const Cumulative* resource : resources) {
    if (problem.variable_count() > most_variables) break;
    if (resource->tasks.size() <= parameters.most_paired_tasks && order_pairs(problem, *resource, orderer))
      replaced.insert(resource);
  }
  std::erase_if(problem.constraints,
                [&](const std::unique_ptr<Constraint>& each) { return replaced.contains(each.get()); });
}

}  // namespace utvpi::detail::solver
