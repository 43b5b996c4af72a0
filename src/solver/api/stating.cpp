// The calls that build a model. Each checks its arguments before it changes anything.
#include <algorithm>

#include "solver/api/solver_state.hpp"
#include "solver/model/kinds/linear.hpp"

namespace utvpi::solver {
namespace {

using detail::Wide;
using detail::library::GuardedModel;
using detail::library::Handles;
using detail::library::require;
using detail::library::SolverState;
using detail::solver::Interval;
namespace kinds = detail::solver::kinds;

constexpr Wide kLargestSum = Wide{1} << 60U;

/// The range of the sum without its constant. Throws if it is too large.
Interval range_of(const SolverState& state, const Expression& sum) {
  const auto magnitude = [](Wide number) { return number < 0 ? -number : number; };
  Wide size = magnitude(Handles::constant(sum));
  Wide least = 0;
  Wide most = 0;
  require(size <= kLargestSum, "a sum can pass 2^60");
  for (const auto& [coefficient, variable] : Handles::terms(sum)) {
    const Interval domain = state.domain_of(variable);
    const auto [low, high] = std::minmax({Wide{coefficient} * domain.min, Wide{coefficient} * domain.max});
    size += std::max({-low, high, magnitude(coefficient)});
    require(size <= kLargestSum, "a sum can pass 2^60");
    least += low;
    most += high;
  }
  return {static_cast<std::int64_t>(least), static_cast<std::int64_t>(most)};
}

void validate(const SolverState& state, const Task& task) {
  static_cast<void>(state.domain_of(task.start));
  state.validate(task.present);
  require(state.domain_of(task.duration).min >= 0, "a task's duration can be negative");
}

void validate(const SolverState& state, Period period) {
  require(state.domain_of(period.start).min <= state.domain_of(period.end).min,
          "a period ends before it starts");
}

kinds::Task as_task(const Task& task) {
  return {Handles::view(task.start), Handles::view(task.duration), Handles::literal(task.present)};
}

kinds::Tasks as_tasks(const std::vector<Task>& tasks) {
  kinds::Tasks all(tasks.size());
  std::ranges::transform(tasks, all.begin(), as_task);
  return all;
}

kinds::Linear as_linear(const Expression& sum, detail::solver::Relation relation) {
  kinds::Linear linear{{}, relation, -Wide{Handles::constant(sum)}};
  for (const auto& [coefficient, variable] : Handles::terms(sum))
    linear.add(coefficient, Handles::view(variable));
  return linear;
}

/// `tasks` are those that the constraint has.
template <class Kind>
void post(SolverState& state, const Kind& constraint, const Terms& terms,
          const std::vector<Task>& tasks = {}) {
  state.validate(terms.when);
  for (const Task& task : tasks) validate(state, task);
  state.begin_change(true);
  state.model.stated.add(constraint, {Handles::literal(terms.when), detail::solver::kFalse});
  state.model.ids.push_back(terms.id);
  for (const Task& task : tasks) state.model.is_start[Handles::index(task.start)] = true;
}

kinds::Calendar calendar_for(const SolverState& state, const Task& task, Int work,
                             const std::vector<Period>& breaks) {
  std::vector<kinds::Break> all;
  for (const Period& rest : breaks) {
    validate(state, rest);
    require(rest.start < rest.end, "a break must end after it starts");
    require(all.empty() || all.back().end <= rest.start, "a break starts before the one before it has ended");
    all.push_back({rest.start, rest.end});
  }
  return {Handles::view(task.start), Handles::view(work), Handles::literal(task.present),
          detail::solver::shared_array(std::move(all))};
}

void set_cost_range(GuardedModel& model, Interval range) {
  model.stated.bounds.set_upper(detail::plus(GuardedModel::kCost), range.max);
  model.stated.bounds.set_upper(detail::minus(GuardedModel::kCost), -range.min);
}

void set_objective(SolverState& state, const Expression& sum, int sign) {
  const Interval range = range_of(state, sum);
  state.begin_change(false);
  GuardedModel& model = state.model;
  if (model.stated.objective == detail::plus(GuardedModel::kCost)) {
    std::vector<bool> defines_cost(model.ids.size());
    defines_cost[model.stated.definitions()[GuardedModel::kCost]] = true;
    model.erase(defines_cost);
  }
  if (const auto& terms = Handles::terms(sum); terms.size() == 1 && terms.front().first != 0) {
    const auto [coefficient, variable] = terms.front();
    const bool falls = (coefficient > 0) == (sign > 0);
    model.objective = {sum, falls ? coefficient : -coefficient};
    model.stated.objective = (falls ? detail::plus : detail::minus)(Handles::index(variable));
    return set_cost_range(model, {0, 0});
  }
  model.objective = {sum, sign};
  model.stated.objective = detail::plus(GuardedModel::kCost);
  set_cost_range(model, sign > 0 ? range : Interval{-range.max, -range.min});
  kinds::Linear definition = as_linear(sum - Handles::constant(sum), detail::solver::Relation::Equal);
  definition.add(-sign, {detail::plus(GuardedModel::kCost), 0});
  post(state, definition, {});
  model.stated.define_by_last(GuardedModel::kCost);
}

}  // namespace

Solver::Solver() : state_(std::make_unique<SolverState>()) {}
Solver::Solver(Solver&& other) noexcept = default;
Solver& Solver::operator=(Solver&& other) noexcept = default;
Solver::~Solver() = default;

Int Solver::add_int(std::int64_t least, std::int64_t most) {
  SolverState& state = idle(state_);
  require(least <= most, "a variable's domain is empty");
  require(-kLargestValue <= least && most <= kLargestValue, "a variable's domain passes 2^52");
  state.begin_change(true);
  const detail::Node node = state.model.stated.bounds.add_variable(least, most);
  state.model.is_start.push_back(false);
  return Handles::integer(state.stamp, detail::variable_of(node));
}

Bool Solver::add_bool() { return Handles::boolean(add_int(0, 1)); }

Task Solver::add_task(Int duration, Period window, Bool present) {
  SolverState& state = idle(state_);
  validate(state, Task{0, duration, present});
  validate(state, window);
  const std::int64_t latest = window.end - state.domain_of(duration).min;
  const Task task{add_int(window.start, std::max(window.start, latest)), duration, present};
  post(state, as_linear(task.end() - window.end, detail::solver::Relation::AtMost), {.when = present},
       {task});
  return task;
}

void Solver::add(const Relation& relation, const Terms& terms) {
  range_of(idle(state_), relation.sum);
  constexpr std::array kRelations{detail::solver::Relation::AtMost, detail::solver::Relation::Equal,
                                  detail::solver::Relation::Unequal};
  post(*state_, as_linear(relation.sum, kRelations.at(static_cast<std::size_t>(relation.kind))), terms);
}

void Solver::add_clause(const std::vector<Bool>& any, const Terms& terms) {
  SolverState& state = idle(state_);
  kinds::Clause clause;
  for (const Bool each : any) {
    state.validate(each);
    clause.literals.push_back(Handles::literal(each));
  }
  post(state, clause, terms);
}

void Solver::add_alternative(const Task& task, const std::vector<Task>& options, const Terms& terms) {
  std::vector<Task> all = options;
  all.push_back(task);
  post(idle(state_), kinds::Alternative{{as_task(task), as_tasks(options)}}, terms, all);
}

void Solver::add_machine(const std::vector<Task>& tasks, const Terms& terms) {
  std::vector<Demand> demands;
  demands.reserve(tasks.size());
  for (const Task& task : tasks) demands.push_back({task, 1});
  add_cumulative(demands, 1, terms);
}

void Solver::add_machine_with_setups(const std::vector<Task>& tasks, const Setups& setups,
                                     const Terms& terms) {
  SolverState& state = idle(state_);
  require(setups.kinds.size() == tasks.size(), "a machine with setups needs one kind for each task");
  std::vector<std::int64_t> times;
  for (const std::vector<std::int64_t>& row : setups.times) {
    require(row.size() == setups.times.size(), "the setup times must form a square");
    for (const std::int64_t time : row) require(state.domain_of(time).min >= 0, "a setup time is negative");
    times.insert(times.end(), row.begin(), row.end());
  }
  for (const std::size_t kind : setups.kinds)
    require(kind < setups.times.size(), "the setup times have no row for a task's kind");
  for (const Task& task : tasks)
    require(state.domain_of(task.duration).min >= 1, "a task on a machine with setups must last at least 1");
  const kinds::SetupMachine machine{as_tasks(tasks), setups.kinds, setups.times.size(),
                                    detail::solver::shared_array(std::move(times))};
  post(state, machine, terms, tasks);
}

void Solver::add_cumulative(const std::vector<Demand>& demands, Int capacity, const Terms& terms) {
  SolverState& state = idle(state_);
  require(state.domain_of(capacity).min >= 0, "a capacity can be negative");
  std::vector<Task> tasks;
  kinds::Cumulative resource{{}, Handles::view(capacity)};
  Wide total = 0;
  for (const auto& [task, amount] : demands) {
    require(state.domain_of(amount).min >= 0, "a demand can be negative");
    total += state.domain_of(amount).max;
    tasks.push_back(task);
    resource.tasks.push_back(as_task(task));
    resource.tasks.back().demand = Handles::view(amount);
  }
  require(total <= kLargestSum, "the demands together can pass 2^60");
  post(state, resource, terms, tasks);
}

void Solver::add_between_breaks(const Task& task, const std::vector<Period>& breaks, const Terms& terms) {
  SolverState& state = idle(state_);
  post(state, calendar_for(state, task, task.duration, breaks), terms, {task});
}

void Solver::add_paused_by_breaks(const Task& task, Int work, const std::vector<Period>& breaks,
                                  const Terms& terms) {
  require(idle(state_).domain_of(work).min >= 0, "a task's work can be negative");
  kinds::Calendar calendar = calendar_for(*state_, task, work, breaks);
  calendar.end = {Handles::view(task.start), Handles::view(task.duration)};
  post(*state_, calendar, terms, {task});
  // The duration follows from the start, so the searches must not take it for a choice of mode.
  if (Handles::index(task.duration) != Handles::index(work))
    state_->model.stated.define_by_last(Handles::index(task.duration));
}

void Solver::remove(Id id) {
  SolverState& state = idle(state_);
  std::vector<bool> has_id;
  for (const std::optional<Id>& each : state.model.ids) has_id.push_back(each == id);
  if (std::find(has_id.begin(), has_id.end(), true) == has_id.end())
    throw UsageError("utvpi: no constraint has the id " + std::to_string(id));
  state.model.erase(has_id);
  state.begin_change(false);
}

void Solver::minimize(const Expression& objective) { set_objective(idle(state_), objective, 1); }
void Solver::maximize(const Expression& objective) { set_objective(idle(state_), objective, -1); }

}  // namespace utvpi::solver
