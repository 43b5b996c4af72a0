// cumulatives: tasks on several machines, with demands of either sign (Beldiceanu and Carlsson, CP 2002).
//
// The arguments are starts, durations, demands, machines counted from 0, a limit for each machine, and
// whether the limits are upper ones. A limit holds at each time at which its machine runs some task.
#include <algorithm>
#include <tuple>

#include "flatzinc/predicates/encoding.hpp"
#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/narrowing.hpp"
#include "flatzinc/predicates/table.hpp"
#include "solver/encodings/element.hpp"
#include "solver/encodings/resources.hpp"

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

solver::Literal reify_at_most(Encoder& encoder, const Encoder::Terms& terms, Wide bound) {
  const solver::Literal holds = encoder.add_integer(0, 1).at_least(1);
  encoder.linear(terms, solver::Relation::AtMost, bound, {holds, !holds});
  return holds;
}

/// The demand if the task runs, and else 0.
Encoder::Term load_of_task(Encoder& encoder, View demand, solver::Literal runs) {
  const Wide least = encoder.problem.least(demand);
  if (encoder.is_fixed(demand)) return {static_cast<Weight>(least), encoder.indicator(runs)};
  const View load =
      encoder.add_integer(std::min<Wide>(least, 0), std::max<Wide>(encoder.problem.most(demand), 0));
  encoder.equate(load, demand, {runs, solver::kFalse});
  encoder.equate(load, solver::constant_view(0), {!runs, solver::kFalse});
  return {1, load};
}

// A machine's load changes only when one of its tasks starts or ends, so the limit is stated at those times.
void encode_loads_at_events(const Encoding& e) {
  Encoder& encoder = e.encoder;
  const solver::Views starts = e.views(0);
  const solver::Views durations = e.views(1);
  const solver::Views demands = e.views(2);
  const solver::Views machines = e.views(3);
  const std::vector<Weight> limits = e.constants(4);
  const auto [lowest, highest] = std::minmax_element(limits.begin(), limits.end());
  const Weight sign = e.constant(5) != 0 ? 1 : -1;
  for (std::size_t own = 0; own < starts.size(); ++own) {
    const View limit = encoder.add_integer(*lowest, *highest);
    encode_element(encoder, machines[own] + 1, e.views(4), limit, e[4].number);
    for (const View elapsed : {solver::constant_view(0), durations[own]}) {
      solver::Literals running;
      Encoder::Terms excess{{-sign, limit}};
      for (std::size_t other = 0; other < starts.size(); ++other) {
        if (encoder.problem.infeasible) return;
        const solver::Literal has_started =
            reify_at_most(encoder, {{1, starts[other]}, {-1, starts[own]}, {-1, elapsed}}, 0);
        const solver::Literal has_ended = reify_at_most(
            encoder, {{1, starts[other]}, {1, durations[other]}, {-1, starts[own]}, {-1, elapsed}}, 0);
        running.push_back(
            encoder.conjunction({has_started, !has_ended, encoder.equals(machines[other], machines[own])}));
        const auto [coefficient, load] = load_of_task(encoder, demands[other], running.back());
        excess.push_back({sign * coefficient, load});
      }
      encoder.linear(excess, solver::Relation::AtMost, 0, {encoder.disjunction(running), solver::kFalse});
    }
  }
}

void encode_machines(const Encoding& e) {
  Encoder& encoder = e.encoder;
  for (const View duration : e.views(1)) encoder.clause({duration.at_least(0)});
  for (const View machine : e.views(3)) encoder.confine(machine, 0, e.size(4) - 1);
  if (encoder.problem.infeasible || e.size(0) == 0) return;
  if (!are_plain_cumulatives(e)) return encode_loads_at_events(e);
  for (int machine = 0; machine < e.size(4) && !encoder.problem.infeasible; ++machine) {
    std::vector<solver::TaskViews> tasks;
    for (int task = 0; task < e.size(0); ++task) {
      const auto cell = [&](int array) { return e.view(e.items(array)[task]); };
      tasks.push_back({cell(0), cell(1), cell(2), encoder.equals(cell(3), machine)});
    }
    encode_cumulative(encoder, tasks, e.view(e.items(4)[machine]));
  }
}

}  // namespace

void add_machines(PredicateTable& table) {
  table.add({"cumulatives_6"}, {.called = "cumulatives",
                                .signature = "I= I= I= I= i* b",
                                .meaning = machines_keep_limits,
                                .bounds = narrow_machines,
                                .gecode = post_machines,
                                .solver = encode_machines,
                                .compares_all_pairs = true});
}

}  // namespace utvpi::detail::flatzinc
