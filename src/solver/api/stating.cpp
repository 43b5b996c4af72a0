// The calls that build a model. Each checks its arguments before it changes anything.
#include <algorithm>

#include "solver/api/session.hpp"

namespace utvpi::solver {
namespace {

using detail::Wide;
using detail::library::Handles;
using detail::library::Model;
using detail::library::require;
using detail::library::Session;
using detail::solver::Interval;
namespace library = detail::library;

constexpr Wide kLargestSum = Wide{1} << 60U;

/// Without its constant.
Interval range_of(const Session& session, const Expression& sum) {
  const auto magnitude = [](Wide number) { return number < 0 ? -number : number; };
  Wide size = magnitude(Handles::constant(sum));
  Wide least = 0;
  Wide most = 0;
  require(size <= kLargestSum, "a sum can pass 2^60");
  for (const auto& [coefficient, variable] : Handles::terms(sum)) {
    const Interval domain = session.domain_of(variable);
    const auto [low, high] = std::minmax({Wide{coefficient} * domain.min, Wide{coefficient} * domain.max});
    size += std::max({-low, high, magnitude(coefficient)});
    require(size <= kLargestSum, "a sum can pass 2^60");
    least += low;
    most += high;
  }
  return {static_cast<std::int64_t>(least), static_cast<std::int64_t>(most)};
}

void validate(const Session& session, const Task& task) {
  static_cast<void>(session.domain_of(task.start));
  session.validate(task.present);
  require(session.domain_of(task.duration).min >= 0, "a task's duration can be negative");
}

void validate(const Session& session, Period period) {
  require(session.domain_of(period.start).min <= session.domain_of(period.end).min,
          "a period ends before it starts");
}

/// `tasks` are those that it has.
void state(Session& session, library::Statement statement, const std::vector<Task>& tasks = {}) {
  session.validate(statement.terms.when);
  for (const Task& task : tasks) validate(session, task);
  session.begin_change(true);
  session.model.statements.push_back(std::move(statement));
  for (const Task& task : tasks) session.model.is_start[Handles::index(task.start)] = true;
}

void state_calendar(Session& session, const library::Calendar& calendar, const Terms& terms) {
  for (std::size_t i = 0; i < calendar.breaks.size(); ++i) {
    validate(session, calendar.breaks[i]);
    require(calendar.breaks[i].start < calendar.breaks[i].end, "a break must end after it starts");
    require(i == 0 || calendar.breaks[i - 1].end <= calendar.breaks[i].start,
            "a break starts before the one before it has ended");
  }
  state(session, {calendar, terms}, {calendar.task});
}

void set_objective(Session& session, const Expression& sum, int sign) {
  const Interval range = range_of(session, sum);
  session.begin_change(false);
  Model& model = session.model;
  if (const auto& terms = Handles::terms(sum); terms.size() == 1 && terms.front().first != 0) {
    const auto [coefficient, variable] = terms.front();
    const bool falls = (coefficient > 0) == (sign > 0);
    model.objective = {sum, (falls ? detail::plus : detail::minus)(Handles::index(variable)),
                       falls ? coefficient : -coefficient};
    model.domains[Model::kCost] = {0, 0};
  } else {
    model.objective = {sum, detail::plus(Model::kCost), sign};
    model.domains[Model::kCost] = sign > 0 ? range : Interval{-range.max, -range.min};
  }
}

}  // namespace

Solver::Solver() : session_(std::make_unique<Session>()) {}
Solver::Solver(Solver&& other) noexcept = default;
Solver& Solver::operator=(Solver&& other) noexcept = default;
Solver::~Solver() = default;

Int Solver::add_int(std::int64_t least, std::int64_t most) {
  Session& session = idle(session_);
  require(least <= most, "a variable's domain is empty");
  require(-kLargestValue <= least && most <= kLargestValue, "a variable's domain passes 2^52");
  session.begin_change(true);
  session.model.domains.push_back({least, most});
  session.model.is_start.push_back(false);
  return Handles::integer(session.stamp, session.model.domains.size() - 1);
}

Bool Solver::add_bool() { return Handles::boolean(add_int(0, 1)); }

Task Solver::add_task(Int duration, Period window, Bool present) {
  Session& session = idle(session_);
  validate(session, Task{0, duration, present});
  validate(session, window);
  const std::int64_t latest = window.end - session.domain_of(duration).min;
  const Task task{add_int(window.start, std::max(window.start, latest)), duration, present};
  state(session, {task.end() <= window.end, {.when = present}}, {task});
  return task;
}

void Solver::add(const Relation& relation, const Terms& terms) {
  range_of(idle(session_), relation.sum);
  state(*session_, {relation, terms});
}

void Solver::add_clause(const std::vector<Bool>& any, const Terms& terms) {
  Session& session = idle(session_);
  for (const Bool each : any) session.validate(each);
  state(session, {library::Clause{any}, terms});
}

void Solver::add_alternative(const Task& task, const std::vector<Task>& options, const Terms& terms) {
  std::vector<Task> all = options;
  all.push_back(task);
  state(idle(session_), {library::Alternative{task, options}, terms}, all);
}

void Solver::add_machine(const std::vector<Task>& tasks, const Terms& terms) {
  std::vector<Demand> demands;
  demands.reserve(tasks.size());
  for (const Task& task : tasks) demands.push_back({task, 1});
  add_cumulative(demands, 1, terms);
}

void Solver::add_machine_with_setups(const std::vector<Task>& tasks, const Setups& setups,
                                     const Terms& terms) {
  Session& session = idle(session_);
  require(setups.kinds.size() == tasks.size(), "a machine with setups needs one kind for each task");
  for (const std::vector<std::int64_t>& row : setups.times) {
    require(row.size() == setups.times.size(), "the setup times must form a square");
    for (const std::int64_t time : row) require(session.domain_of(time).min >= 0, "a setup time is negative");
  }
  for (const std::size_t kind : setups.kinds)
    require(kind < setups.times.size(), "the setup times have no row for a task's kind");
  for (const Task& task : tasks)
    require(session.domain_of(task.duration).min >= 1,
            "a task on a machine with setups must last at least 1");
  state(session, {library::SetupMachine{tasks, setups}, terms}, tasks);
}

void Solver::add_cumulative(const std::vector<Demand>& demands, Int capacity, const Terms& terms) {
  Session& session = idle(session_);
  require(session.domain_of(capacity).min >= 0, "a capacity can be negative");
  std::vector<Task> tasks;
  Wide total = 0;
  for (const auto& [task, amount] : demands) {
    require(session.domain_of(amount).min >= 0, "a demand can be negative");
    total += session.domain_of(amount).max;
    tasks.push_back(task);
  }
  require(total <= kLargestSum, "the demands together can pass 2^60");
  state(session, {library::Resource{demands, capacity}, terms}, tasks);
}

void Solver::add_between_breaks(const Task& task, const std::vector<Period>& breaks, const Terms& terms) {
  state_calendar(idle(session_), {task, breaks, std::nullopt}, terms);
}

void Solver::add_paused_by_breaks(const Task& task, Int work, const std::vector<Period>& breaks,
                                  const Terms& terms) {
  require(idle(session_).domain_of(work).min >= 0, "a task's work can be negative");
  state_calendar(*session_, {task, breaks, work}, terms);
}

void Solver::remove(Id id) {
  Session& session = idle(session_);
  const auto has_id = [&](const library::Statement& each) { return each.terms.id == id; };
  if (std::erase_if(session.model.statements, has_id) == 0)
    throw UsageError("utvpi: no constraint has the id " + std::to_string(id));
  session.begin_change(false);
}

void Solver::minimize(const Expression& objective) { set_objective(idle(session_), objective, 1); }
void Solver::maximize(const Expression& objective) { set_objective(idle(session_), objective, -1); }

}  // namespace utvpi::solver
