// cumulatives: tasks on several machines, with demands of either sign (Beldiceanu and Carlsson, CP 2002).
//
// The arguments are starts, durations, demands, machines counted from 0, a limit for each machine, and
// whether the limits are upper ones. A limit holds at each time at which its machine runs some task.
#include <algorithm>
#include <tuple>

#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/modelling.hpp"
#include "flatzinc/predicates/narrowing.hpp"
#include "flatzinc/predicates/table.hpp"
#include "solver/model/kinds/lookups.hpp"

namespace utvpi::detail::flatzinc {
namespace {

bool machines_keep_limits(const Evaluation& e) {
  // A task's start or end, with the changes that it makes to the machine's load and number of tasks.
  struct LoadEvent {
    Integer machine;
    Integer time;
    Integer demand;
    int tasks;

    [[nodiscard]] auto key() const { return std::tie(machine, time); }
  };
  std::vector<LoadEvent> events;
  for (int task = 0; task < e.size(0); ++task) {
    const Integer machine = e.number(3, task);
    if (e.number(1, task) < 0 || !e.has_position(4, machine)) return false;
    events.push_back({machine, e.number(0, task), e.number(2, task), 1});
    events.push_back({machine, e.number(0, task) + e.number(1, task), -e.number(2, task), -1});
  }
  std::sort(events.begin(), events.end(),
            [](const LoadEvent& a, const LoadEvent& b) { return a.key() < b.key(); });
  Wide load = 0;
  int running = 0;
  for (std::size_t i = 0; i + 1 < events.size(); ++i) {
    load += events[i].demand;
    running += events[i].tasks;
    if (running == 0 || events[i].key() == events[i + 1].key()) continue;
    const Integer limit = e.number(4, events[i].machine);
    if (e.number(5) != 0 ? load > limit : load < limit) return false;
  }
  return true;
}

void narrow_machines(const Narrowing& n) {
  for (const Value duration : n.items(1)) n.restrict(duration, 0, kEndless);
  for (const Value machine : n.items(3)) n.restrict_to_indices(machine, 0, 4);
}

/// The demand if the task runs, and else 0.
solver::ScaledView load_of_task(const Modelling& m, View demand, solver::Literal runs) {
  const Wide least = m.domains().least(demand);
  const Wide most = m.domains().most(demand);
  if (least == most) return {static_cast<Weight>(least), m.indicator(runs)};
  const View load = m.new_integer(std::min<Wide>(least, 0), std::max<Wide>(most, 0));
  m.linear({{1, load}, {-1, demand}}, solver::Relation::Equal, 0, {runs, solver::kFalse});
  m.linear({{1, load}}, solver::Relation::Equal, 0, {!runs, solver::kFalse});
  return {1, load};
}

// A machine's load changes only when one of its tasks starts or ends, so the limit is stated at those times.
void state_loads_at_events(const Modelling& m, const kinds::Tasks& tasks, const solver::Views& machines) {
  const auto compares = [&](const solver::LinearSum& terms, solver::Relation relation) {
    return m.reify(kinds::Linear::of(terms, relation, 0));
  };
  const auto [lowest, highest] = std::ranges::minmax(m.constants(4));
  const Weight sign = m.constant(5) != 0 ? 1 : -1;
  for (std::size_t own = 0; own < tasks.size(); ++own) {
    const View limit = m.new_integer(lowest, highest);
    m.add(kinds::Element{machines[own] + 1, m.shared_views(4), limit});
    m.define(limit);
    for (const View elapsed : {solver::constant_view(0), tasks[own].duration}) {
      solver::Literals running;
      solver::LinearSum excess{{-sign, limit}};
      for (std::size_t other = 0; other < tasks.size(); ++other) {
        solver::LinearSum lead{{1, tasks[other].start}, {-1, tasks[own].start}, {-1, elapsed}};
        const solver::Literal has_started = compares(lead, solver::Relation::AtMost);
        lead.push_back({1, tasks[other].duration});
        const solver::Literal has_ended = compares(lead, solver::Relation::AtMost);
        const solver::Literal shares =
            compares({{1, machines[other]}, {-1, machines[own]}}, solver::Relation::Equal);
        running.push_back(m.conjunction({has_started, !has_ended, shares}));
        const auto [coefficient, load] = load_of_task(m, tasks[other].demand, running.back());
        excess.push_back({sign * coefficient, load});
      }
      m.linear(excess, solver::Relation::AtMost, 0, {m.disjunction(running), solver::kFalse});
    }
  }
}

void state_machines(const Modelling& m) {
  kinds::Tasks tasks = m.tasks(read_tasks(m, {.duration = 1, .demand = 2}));
  const solver::Views machines = m.views(3);
  for (const kinds::Task& task : tasks) m.confine(task.duration, 0, kValueLimit);
  for (const View machine : machines) m.confine(machine, 0, m.size(4) - 1);
  if (m.domains().infeasible || tasks.empty()) return;
  if (!are_plain_cumulatives(m)) return state_loads_at_events(m, tasks, machines);
  for (int machine = 0; machine < m.size(4); ++machine) {
    for (std::size_t i = 0; i < tasks.size(); ++i) tasks[i].present = m.equals(machines[i], machine);
    m.add(kinds::Cumulative{tasks, m.view(m.items(4)[machine])});
  }
}

}  // namespace

void add_machines(PredicateTable& table) {
  table.add({"cumulatives_6"}, {.called = "cumulatives",
                                .signature = "I= I= I= I= i* b",
                                .meaning = machines_keep_limits,
                                .bounds = narrow_machines,
                                .gecode = post_machines,
                                .solver = state_machines,
                                .compares_all_pairs = true});
}

}  // namespace utvpi::detail::flatzinc
