// When every duration, lag and release is a multiple of one unit, rounding all times down to that unit
// keeps each constraint and does not worsen the objective. The search can then count in it.
#include <algorithm>
#include <numeric>

#include "solver/constraints/cumulative.hpp"
#include "solver/presolve/presolve.hpp"
#include "solver/structure/schedule_view.hpp"

namespace utvpi::detail::solver {
namespace {

template <class Visit>
void each_task(Problem& problem, Visit&& visit) {
  for (Cumulative* resource : problem.all<Cumulative>())
    std::for_each(resource->tasks.begin(), resource->tasks.end(), visit);
}

// The greatest such unit for the variables marked in `times`, or 1.
Weight find_unit(Problem& problem, const std::vector<bool>& times) {
  const auto is_time = [&](Node node) { return times[variable_of(node)]; };
  Weight unit = 0;
  const auto divides = [&](Weight value) { unit = std::gcd(unit, value); };
  const auto require = [&](bool condition) { divides(condition ? 0 : 1); };
  // Rounding down keeps an upper bound, and a lower bound that is a multiple.
  const auto keep = [&](Literal literal) {
    interruption_point();
    divides(is_time(literal.node) && is_minus(literal.node) ? literal.value : 0);
  };

  require(!problem.objective || !is_time(*problem.objective) || !is_minus(*problem.objective));
  for (std::uint32_t variable = 0; variable < times.size(); ++variable) {
    keep({minus(variable), problem.upper(minus(variable))});
    require(!times[variable] || !problem.is_boolean(plus(variable)));
  }
  for (const std::vector<Literal>& clause : problem.clauses)
    std::for_each(clause.begin(), clause.end(), keep);
  for (const auto& [guard, inequality] : problem.edges) {
    interruption_point();
    require(!is_time(guard.node) && is_time(inequality.p) == is_time(inequality.q));
    if (!is_time(inequality.p)) continue;
    require(is_minus(inequality.p) != is_minus(inequality.q));
    divides(inequality.d);
  }
  each_task(problem, [&](const Task& task) {
    require(!is_minus(task.start) && problem.fixed(task.duration) && !is_time(task.demand) &&
            !is_time(task.present.node));
    divides(problem.lower(task.duration));
  });
  for (const std::unique_ptr<Constraint>& constraint : problem.constraints) {
    interruption_point();
    if (const auto* resource = dynamic_cast<const Cumulative*>(constraint.get())) {
      require(!is_time(resource->capacity));
      continue;
    }
    for (const Use use : constraint->uses()) require(!is_time(use.node));
  }
  for (const Node node : problem.projection) require(!is_time(node));
  for (const auto& [variable, domain] : problem.domains) require(domain.literals.empty() || !times[variable]);
  for (const auto& [targets, strategy] : problem.annotations) {
    for (const Target& target : targets) {
      const Node node = target.view.node;
      require(!problem.follows_annotations || !is_time(node) ||
              (strategy.tries_least_first() && !is_minus(node)));
    }
  }
  return std::max<Weight>(unit, 1);
}

// Setups and calendars count in the new unit too. One that does not divide evenly is left to be detected.
void coarsen_stated(Problem& problem, const std::vector<bool>& times, Weight unit) {
  bool divides = true;
  const auto divide = [&](auto& number) {
    interruption_point();
    divides = divides && number % unit == 0;
    number /= unit;
  };
  const auto divide_task = [&](View& start, View& duration) {
    divides = divides && (start.node == kZero || times[variable_of(start.node)]) && duration.node == kZero;
    divide(start.offset);
    divide(duration.offset);
  };
  for (auto& each : std::exchange(problem.setup_machines, {})) {
    divides = true;
    for (kinds::Task& task : each.constraint.tasks) divide_task(task.start, task.duration);
    std::vector<Weight> setups = *each.constraint.setups;
    std::for_each(setups.begin(), setups.end(), divide);
    each.constraint.setups = shared_array(std::move(setups));
    if (divides) problem.setup_machines.push_back(std::move(each));
  }
  for (auto& each : std::exchange(problem.calendars, {})) {
    divides = !each.constraint.end;
    divide_task(each.constraint.start, each.constraint.work);
    std::vector<kinds::Break> breaks = *each.constraint.breaks;
    for (kinds::Break& rest : breaks) rest = {floor_div(rest.start, unit), -floor_div(-rest.end, unit)};
    each.constraint.breaks = shared_array(std::move(breaks));
    if (divides) problem.calendars.push_back(std::move(each));
  }
}

}  // namespace

void coarsen_time(Problem& problem, const Parameters& /*parameters*/) {
  std::vector<bool> times = find_times(problem);
  // Fixed starts must be counted in the new unit too.
  each_task(problem, [&](const Task& task) { times[variable_of(task.start)] = true; });
  times[variable_of(kZero)] = false;
  const Weight unit = find_unit(problem, times);
  if (unit == 1) return;

  const auto coarsen = [&](Literal literal) {
    interruption_point();
    return times[variable_of(literal.node)] ? at_most(literal.node, floor_div<Weight>(literal.value, unit))
                                            : literal;
  };
  // Constants first, from the bounds as they were.
  each_task(problem,
            [&](Task& task) { task.duration = problem.constant(problem.lower(task.duration) / unit); });
  for (Node node = 0; node < 2 * times.size(); ++node)
    problem.bounds.set_upper(node, coarsen({node, problem.upper(node)}).value);
  for (std::vector<Literal>& clause : problem.clauses)
    std::transform(clause.begin(), clause.end(), clause.begin(), coarsen);
  for (auto& [guard, inequality] : problem.edges) {
    if (times[variable_of(inequality.p)]) inequality.d /= unit;
  }
  std::erase_if(problem.domains, [&](const auto& domain) { return times[domain.first]; });
  coarsen_stated(problem, times, unit);
  problem.time_unit = unit;
  problem.coarse = std::move(times);
}

}  // namespace utvpi::detail::solver
