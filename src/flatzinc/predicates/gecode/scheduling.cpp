// Disjunctive and cumulative resources and non-overlapping rectangles, with MiniZinc's meaning.
#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "flatzinc/predicates/gecode/guards.hpp"
#include "flatzinc/predicates/gecode/linear.hpp"
#include "flatzinc/predicates/gecode/posting.hpp"
#include "flatzinc/predicates/gecode/timetable.hpp"
#include "flatzinc/predicates/tasks.hpp"

namespace utvpi::detail::flatzinc {
namespace {

using ResourceTasks = std::vector<ResourceTask>;

ResourceTasks make_tasks(const Posting& p, const std::vector<Task>& tasks) {
  ResourceTasks made;
  GecodeVariables& variables = p.variables;
  for (const auto& [start, duration, demand, present] : tasks) {
    made.push_back({variables.int_var(start), variables.int_var(duration), variables.int_var(demand),
                    variables.bool_var(present)});
  }
  return made;
}

struct Extent {
  std::int64_t begin = kGecodeLimit;  // the earliest start
  std::int64_t end = -kGecodeLimit;   // the latest end
  std::int64_t total_duration = 0;
  std::int64_t total_demand = 0;

  explicit Extent(const ResourceTasks& tasks) {
    for (const ResourceTask& task : tasks) {
      begin = std::min<std::int64_t>(begin, task.start.min());
      end = std::max(end, std::int64_t{task.start.max()} + task.duration.max());
      total_duration += task.duration.max();
      total_demand += task.demand.max();
    }
  }

  [[nodiscard]] bool times_fit() const { return fits_gecode(end) && fits_gecode(end - begin); }
};

// Gecode's propagators add up durations and demands in 32 bits and energies in 64.
bool fits_gecode_propagators(const ResourceTasks& tasks, int capacity) {
  const Extent extent(tasks);
  const auto count = static_cast<double>(tasks.size());
  const double reach = static_cast<double>(std::max({extent.end - extent.begin, extent.end, -extent.begin}));
  return extent.times_fit() && fits_gecode(extent.end + extent.total_duration) &&
         fits_gecode(extent.begin - extent.total_duration) && fits_gecode(extent.total_duration) &&
         fits_gecode(extent.total_demand + capacity) && count * count * reach * capacity < 0x1p61;
}

// Drops the tasks that cannot use the resource.
void drop_idle(ResourceTasks& tasks) {
  std::erase_if(tasks, [](const ResourceTask& task) {
    return task.present.zero() || task.duration.max() == 0 || task.demand.max() == 0;
  });
}

// Gecode lets a task of length 0 block others, so such a task becomes an absent one of length 1.
void hide_zero_durations(Gecode::Space& home, ResourceTasks& tasks) {
  for (ResourceTask& task : tasks) {
    if (task.duration.min() > 0) continue;
    const Gecode::BoolVar present(home, 0, 1);
    Gecode::rel(home, task.present, Gecode::BOT_AND, whether(home, task.duration, Gecode::IRT_GR, 0),
                present);
    const Gecode::IntVar duration(home, 1, task.duration.max());
    Gecode::max(home, task.duration, Gecode::IntVar(home, 1, 1), duration);
    task.present = present;
    task.duration = duration;
  }
}

/// Tasks as Gecode takes them, with no variable repeated.
struct TaskColumns {
  Gecode::IntVarArgs starts;
  Gecode::IntVarArgs durations;
  Gecode::IntVarArgs demands;
  Gecode::BoolVarArgs present;

  TaskColumns(Gecode::Space& home, const ResourceTasks& tasks) {
    for (const ResourceTask& task : tasks) {
      starts << task.start;
      durations << task.duration;
      demands << task.demand;
      present << task.present;
    }
    unshare_both(home, starts, durations);
    present = unshared(home, present);
  }

  [[nodiscard]] Gecode::IntVarArgs ends(Gecode::Space& home) const {
    Gecode::IntVarArgs ends;
    for (int i = 0; i < starts.size(); ++i) {
      ends << Gecode::IntVar(home, starts[i].min() + durations[i].min(),
                             starts[i].max() + durations[i].max());
      post_linear(home, {{1, starts[i]}, {1, durations[i]}, {-1, ends[i]}}, Comparison::Equal, 0);
    }
    return ends;
  }
};

Gecode::IntArgs values_of(const Gecode::IntVarArgs& fixed) {
  Gecode::IntArgs values;
  for (const Gecode::IntVar& variable : fixed) values << variable.val();
  return values;
}

Gecode::BoolVar ends_before(Gecode::Space& home, const ResourceTask& first, const ResourceTask& second) {
  const Gecode::BoolVar holds(home, 0, 1);
  post_linear(home, {{1, first.start}, {1, first.duration}, {-1, second.start}}, Comparison::AtMost, 0,
              holds);
  return holds;
}

// In the strict form a task of length 0 may not lie inside another.
void separate_zero_durations(Gecode::Space& home, const ResourceTasks& tasks) {
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    for (std::size_t j = i + 1; j < tasks.size(); ++j) {
      if (tasks[i].duration.min() > 0 && tasks[j].duration.min() > 0) continue;
      Gecode::clause(home, Gecode::BOT_OR,
                     {ends_before(home, tasks[i], tasks[j]), ends_before(home, tasks[j], tasks[i])},
                     {tasks[i].present, tasks[j].present}, 1);
    }
  }
}

// Every demand is 1.
void post_unary(Gecode::Space& home, ResourceTasks tasks, bool strict) {
  for (const ResourceTask& task : tasks) Gecode::rel(home, task.duration, Gecode::IRT_GQ, 0);
  if (home.failed()) return;
  std::erase_if(tasks, [](const ResourceTask& task) { return task.present.zero(); });
  if (!strict) drop_idle(tasks);
  if (tasks.size() < 2) return;
  if (!fits_gecode_propagators(tasks, 1)) {
    if (strict) separate_zero_durations(home, tasks);
    return Timetable::post(home, tasks, Gecode::IntVar(home, 1, 1));
  }
  if (!strict) hide_zero_durations(home, tasks);
  const TaskColumns columns(home, tasks);
  if (home.failed()) return;
  if (columns.durations.assigned()) {
    return Gecode::unary(home, columns.starts, values_of(columns.durations), columns.present);
  }
  Gecode::unary(home, columns.starts, columns.durations, columns.ends(home), columns.present);
}

bool no_two_fit(const ResourceTasks& tasks, int capacity) {
  if (tasks.size() < 2) return true;
  std::vector<std::int64_t> demands;
  for (const ResourceTask& task : tasks) demands.push_back(task.demand.min());
  std::partial_sort(demands.begin(), demands.begin() + 2, demands.end());
  return demands[0] + demands[1] > capacity;
}

// The durations are positive.
void post_with_fixed_demands(Gecode::Space& home, const TaskColumns& tasks, const Gecode::IntVar& capacity) {
  const Gecode::IntArgs demands = values_of(tasks.demands);
  if (tasks.durations.assigned()) {
    return Gecode::cumulative(home, capacity, tasks.starts, values_of(tasks.durations), demands,
                              tasks.present);
  }
  Gecode::cumulative(home, capacity, tasks.starts, tasks.durations, tasks.ends(home), demands, tasks.present);
}

void post_cumulative(Gecode::Space& home, ResourceTasks tasks, Gecode::IntVar capacity,
                     Gecode::IntPropLevel level = Gecode::IPL_DEF) {
  for (const ResourceTask& task : tasks) {
    for (const Gecode::IntVar& x : {task.duration, task.demand, capacity})
      Gecode::rel(home, x, Gecode::IRT_GQ, 0);
  }
  if (home.failed()) return;
  drop_idle(tasks);
  if (tasks.empty()) return;
  if (!fits_gecode_propagators(tasks, capacity.max())) return Timetable::post(home, tasks, capacity);

  hide_zero_durations(home, tasks);
  for (const ResourceTask& task : tasks) {
    post_linear(home, {{1, task.demand}, {-1, capacity}}, Comparison::AtMost, 0, Gecode::imp(task.present));
  }
  if (home.failed()) return;
  drop_idle(tasks);
  if (no_two_fit(tasks, capacity.max())) {
    for (ResourceTask& task : tasks) task.demand = Gecode::IntVar(home, 1, 1);
    return post_unary(home, tasks, true);
  }
  TaskColumns columns(home, tasks);
  if (home.failed()) return;
  if (columns.demands.assigned()) {
    // The capacity gets a copy if it is also a start or a duration.
    const Gecode::IntVarArgs distinct = unshared(home, columns.starts + columns.durations + capacity);
    capacity = distinct[distinct.size() - 1];
    return post_with_fixed_demands(home, columns, capacity);
  }
  if (!capacity.assigned() || !columns.present.assigned()) return Timetable::post(home, tasks, capacity);
  Gecode::cumulatives(home, Gecode::IntArgs::create(columns.starts.size(), 0, 0), columns.starts,
                      columns.durations, columns.ends(home), columns.demands,
                      Gecode::IntArgs({capacity.val()}), true, level);
}

// A redundant `cumulative`: projected on one axis, the rectangles are tasks, and the extent of the other axis
// is the capacity.
void post_projection(Gecode::Space& home, const ResourceTasks& along, const ResourceTasks& across) {
  const Extent height(across);
  const auto capacity = static_cast<int>(height.end - height.begin);
  if (fits_gecode_propagators(along, capacity))
    post_cumulative(home, along, Gecode::IntVar(home, capacity, capacity));
}

// Gecode's propagator counts a task of length 0 as running. So such a task gets length 1, on a spare machine
// whose limit always holds.
void post_signed_cumulatives(const Posting& p, ResourceTasks tasks, Gecode::IntVarArgs machines) {
  Gecode::Space& home = p.home;
  std::int64_t greatest_load = 0;
  for (const ResourceTask& task : tasks) greatest_load += std::max(-task.demand.min(), task.demand.max());
  Gecode::IntArgs limits = p.integers(4);
  std::int64_t greatest_limit = greatest_load;
  for (const int limit : limits) greatest_limit = std::max<std::int64_t>(greatest_limit, std::abs(limit));
  const Extent extent(tasks);
  if (!fits_gecode(2 * (greatest_load + greatest_limit)) || !extent.times_fit() ||
      !fits_gecode(2 * (std::max(extent.end, -extent.begin) + extent.total_duration + 1)))
    return post_by_meaning(p);

  const bool upper = p.integer(5) != 0;
  const int spare = limits.size();
  limits << static_cast<int>(upper ? greatest_load : -greatest_load);
  for (int i = 0; i < machines.size(); ++i) {
    ResourceTask& task = tasks[i];
    if (task.duration.min() > 0) continue;
    const Gecode::IntVar machine(home, 0, spare);
    Gecode::ite(home, whether(home, task.duration, Gecode::IRT_GR, 0), machines[i],
                Gecode::IntVar(home, spare, spare), machine);
    const Gecode::IntVar duration(home, 1, std::max(1, task.duration.max()));
    Gecode::max(home, task.duration, Gecode::IntVar(home, 1, 1), duration);
    machines[i] = machine;
    task.duration = duration;
  }
  if (home.failed()) return;
  const TaskColumns columns(home, tasks);
  const int count = machines.size();
  Gecode::IntVarArgs all = unshared(home, columns.starts + columns.durations + columns.demands + machines);
  Gecode::cumulatives(home, all.slice(3 * count), columns.starts, columns.durations, columns.ends(home),
                      all.slice(2 * count, 1, count), limits, upper);
}

}  // namespace

void post_machines(const Posting& p) {
  Gecode::Space& home = p.home;
  ResourceTasks tasks = make_tasks(p, read_tasks(p, {.duration = 1, .demand = 2}));
  const Gecode::IntVarArgs machines = p.int_vars(3);
  Gecode::dom(home, machines, index_set(0, p.size(4)));
  Gecode::rel(home, p.int_vars(1), Gecode::IRT_GQ, 0);
  if (home.failed() || tasks.empty()) return;
  if (!are_plain_cumulatives(p)) return post_signed_cumulatives(p, tasks, machines);
  for (int machine = 0; machine < p.size(4) && !home.failed(); ++machine) {
    for (int i = 0; i < machines.size(); ++i)
      tasks[i].present = whether(home, machines[i], Gecode::IRT_EQ, machine);
    post_cumulative(home, tasks, p.variables.int_var(p.items(4)[machine]), p.level());
  }
}

void post_rectangles(const Posting& p) {
  Gecode::Space& home = p.home;
  if (p.size(0) < 2) return;
  const ResourceTasks x = make_tasks(p, read_tasks(p, {.start = 0, .duration = 1, .demand = 3}));
  const ResourceTasks y = make_tasks(p, read_tasks(p, {.start = 2, .duration = 3, .demand = 1}));
  const auto has_size = [](const ResourceTask& side) {
    return side.duration.min() >= 0 && side.demand.min() >= 0;
  };
  if (!std::all_of(x.begin(), x.end(), has_size) || !Extent(x).times_fit() || !Extent(y).times_fit()) {
    for (std::size_t i = 0; i < x.size(); ++i) {
      for (std::size_t j = i + 1; j < x.size(); ++j) {
        Gecode::rel(home, Gecode::BOT_OR,
                    {ends_before(home, x[i], x[j]), ends_before(home, x[j], x[i]),
                     ends_before(home, y[i], y[j]), ends_before(home, y[j], y[i])},
                    1);
      }
    }
    return;
  }
  const TaskColumns across(home, x);
  const TaskColumns up(home, y);
  if (!across.durations.assigned() || !up.durations.assigned()) {
    return Gecode::nooverlap(home, across.starts, across.durations, across.ends(home), up.starts,
                             up.durations, up.ends(home));
  }
  Gecode::nooverlap(home, across.starts, values_of(across.durations), up.starts, values_of(up.durations));
  if (!home.failed()) post_projection(home, x, y);
  if (!home.failed()) post_projection(home, y, x);
}

void post_resource(const Posting& p) {
  const auto [tasks, capacity, strict] = p.predicate().resource(p);
  if (!capacity) return post_unary(p.home, make_tasks(p, tasks), strict);
  post_cumulative(p.home, make_tasks(p, tasks), p.variables.int_var(*capacity), p.level());
}

}  // namespace utvpi::detail::flatzinc
