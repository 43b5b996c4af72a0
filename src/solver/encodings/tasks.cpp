// The encodings of resources, spans, setups and calendars.
#include <algorithm>

#include "solver/constraints/choice.hpp"
#include "solver/constraints/cumulative.hpp"
#include "solver/encodings/encoder.hpp"
#include "solver/model/kinds/ordering.hpp"
#include "solver/model/kinds/setups_and_calendars.hpp"
#include "solver/structure/orderings.hpp"

namespace utvpi::detail::solver {
namespace {

/// The task, which is absent unless the guard holds.
kinds::Task guarded(Encoder& encoder, const kinds::Task& task, Literal guard) {
  interruption_point();
  return {encoder.simplified(task.start), encoder.simplified(task.duration),
          encoder.conjunction({guard, task.present}), task.demand};
}

kinds::Tasks guarded(Encoder& encoder, kinds::Tasks tasks, Literal guard) {
  for (kinds::Task& task : tasks) task = guarded(encoder, task, guard);
  return tasks;
}

/// The tasks on nodes, as the propagators take them.
std::vector<Task> on_nodes(Encoder& encoder, const kinds::Tasks& tasks, Literal guard) {
  std::vector<Task> all;
  for (const auto& [start, duration, present, demand] : tasks) {
    encoder.clause({duration.at_least(0)});
    encoder.clause({demand.at_least(0)});
    all.push_back({encoder.node_for(start), encoder.node_for(duration), encoder.node_for(demand),
                   encoder.conjunction({guard, present})});
  }
  return all;
}

// The whole is present exactly if a part is. Returns the presences of the parts.
Literals tie_presences(Encoder& encoder, const kinds::Task& whole, const kinds::Tasks& parts) {
  Literals presences;
  for (const kinds::Task& part : parts) presences.push_back(part.present);
  encoder.any_of(presences, {whole.present, !whole.present});
  return presences;
}

// If the whole is present, `result` is the greatest of the values whose parts are.
void encode_optional_maximum(Encoder& encoder, View result, Literal whole_present, const Views& values,
                             const Literals& presences) {
  std::vector<Choice::Option> options;
  Literals reached{!whole_present};
  for (std::size_t i = 0; i < values.size(); ++i) {
    encoder.ordered(presences[i], values[i], result);
    reached.push_back(encoder.problem.add_boolean());
    encoder.ordered(reached.back(), result, values[i]);
    encoder.clause({!reached.back(), presences[i]});
    options.push_back({presences[i], values[i].node, values[i].offset - result.offset});
  }
  encoder.clause(std::move(reached));
  if (encoder.problem.holds(whole_present)) encoder.problem.add(Choice(result.node, std::move(options)));
}

// guard -> task `first` ends, and the machine is set up, before task `second` starts.
void encode_setup(Encoder& encoder, const kinds::SetupMachine& machine, Literal guard, std::size_t first,
                  std::size_t second) {
  const View end = encoder.sum_of(machine.tasks[first].start, machine.tasks[first].duration);
  encoder.ordered(guard, end + machine.setup(first, second), machine.tasks[second].start);
}

void encode_setups_in_pairs(Encoder& encoder, const kinds::SetupMachine& machine) {
  Problem& problem = encoder.problem;
  for (std::size_t i = 0; i < machine.tasks.size(); ++i) {
    for (std::size_t j = i + 1; j < machine.tasks.size(); ++j) {
      const Literal has_i = machine.tasks[i].present;
      const Literal has_j = machine.tasks[j].present;
      const Literal i_first = problem.add_boolean();
      const Literal j_first = problem.holds(has_i) && problem.holds(has_j) ? !i_first : problem.add_boolean();
      encode_setup(encoder, machine, i_first, i, j);
      encode_setup(encoder, machine, j_first, j, i);
      encoder.clause({!has_i, !has_j, i_first, j_first});
    }
  }
}

// A circuit through the present tasks and a depot, with a setup on each arc.
void encode_setups_on_tour(Encoder& encoder, const kinds::SetupMachine& machine) {
  const kinds::Tasks& tasks = machine.tasks;
  const std::size_t depot = tasks.size();
  Views next;
  for (std::size_t node = 0; node <= depot; ++node) next.push_back(encoder.add_integer(0, depot));
  for (std::size_t i = 0; i < depot; ++i) {
    encoder.same(tasks[i].present, !encoder.equals(next[i], i));
    encoder.clause({!tasks[i].present, !encoder.equals(next[depot], depot)});
    for (std::size_t j = 0; j < depot; ++j) {
      if (j != i) encode_setup(encoder, machine, encoder.equals(next[i], j), i, j);
    }
  }
  const auto is_mandatory = [&](const kinds::Task& task) { return encoder.problem.holds(task.present); };
  kinds::Circuit{next, std::ranges::all_of(tasks, is_mandatory)}.encode(encoder);
  // It is redundant, and must not constrain the duration of an absent task.
  kinds::Cumulative resource{tasks, constant_view(1)};
  std::erase_if(resource.tasks, [&](const auto& task) { return encoder.problem.least(task.duration) < 0; });
  resource.encode(encoder);
}

// guard -> the time is not in first..last.
void exclude_times(Encoder& encoder, Literal guard, View time, Wide first, Wide last) {
  const std::array hole{Interval{as_bound(first), as_bound(last)}};
  if (first <= last) encoder.member(time, hole, {kFalse, guard});
}

void encode_between_breaks(Encoder& encoder, const kinds::Calendar& calendar) {
  const auto& [start, work, present, breaks, no_end] = calendar;
  for (const kinds::Break& rest : *breaks) {
    exclude_times(encoder, present, start, rest.start - encoder.problem.least(work) + 1, rest.end - 1);
    if (!encoder.is_fixed(work))
      encoder.clause({!present, encoder.sum_of(start, work).at_most(rest.start), start.at_least(rest.end)});
  }
}

// end = start + work + the lengths of the breaks that the task crosses.
void encode_pauses(Encoder& encoder, const kinds::Calendar& calendar, View end) {
  const auto& [start, work, present, breaks, end_parts] = calendar;
  const Literal works = encoder.conjunction({present, work.at_least(1)});
  LinearSum sum{{-1, end}, {1, start}, {1, work}};
  encoder.linear(sum, Relation::AtMost, 0, {present, kFalse});
  encoder.ordered(encoder.conjunction({present, work.at_most(0)}), end, start);
  for (const kinds::Break& rest : *breaks) {
    exclude_times(encoder, present, start, rest.start, rest.end - 1);
    exclude_times(encoder, works, end, rest.start + 1, rest.end);
    const Literal crosses =
        encoder.conjunction({start.at_most(rest.start - 1), end.at_least(rest.start + 1)});
    sum.push_back({rest.end - rest.start, encoder.indicator(crosses)});
  }
  encoder.linear(sum, Relation::Equal, 0, {present, kFalse});
}

}  // namespace

void kinds::Cumulative::encode(Encoder& encoder, Literal guard) const {
  if (tasks.empty()) return;
  encoder.clause({capacity.at_least(0)});
  std::vector<solver::Task> all = on_nodes(encoder, tasks, guard);
  Wide demands = 0;
  for (const solver::Task& task : all) demands += encoder.problem.upper(task.demand);
  if (demands > kValueLimit) throw TooLarge("the demands together can pass 62 bits");
  encoder.problem.add(solver::Cumulative(std::move(all), encoder.node_for(capacity)));
}

void kinds::StrictDisjunctive::encode(Encoder& encoder) const {
  const auto takes_time = [&](const Task& task) { return encoder.problem.least(task.duration) > 0; };
  if (std::ranges::all_of(tasks, takes_time)) return Cumulative{tasks, constant_view(1)}.encode(encoder);
  std::optional<PairOrderer>& orderer = encoder.shared<std::optional<PairOrderer>>();
  if (!orderer) orderer.emplace(encoder.problem);
  const std::vector<solver::Task> all = on_nodes(encoder, tasks, kTrue);
  for (std::size_t i = 0; i < all.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) orderer->separate(all[j], all[i], true);
  }
  orderer->add_machine(all);
}

void kinds::Span::encode(Encoder& encoder) const {
  const Literals presences = tie_presences(encoder, whole, parts);
  if (parts.empty()) return;
  Views negated_starts;
  Views ends;
  for (const Task& part : parts) {
    negated_starts.push_back(-part.start);
    ends.push_back(encoder.sum_of(part.start, part.duration));
  }
  encode_optional_maximum(encoder, -whole.start, whole.present, negated_starts, presences);
  encode_optional_maximum(encoder, encoder.sum_of(whole.start, whole.duration), whole.present, ends,
                          presences);
}

void kinds::Alternative::encode(Encoder& encoder, Literal guard) const {
  const Task task = guarded(encoder, whole, guard);
  const Tasks options = guarded(encoder, parts, guard);
  encoder.at_most_one(tie_presences(encoder, task, options));
  std::vector<Choice::Option> longest;
  std::vector<Choice::Option> shortest;
  for (const auto& [start, duration, present, demand] : options) {
    encoder.ordered(present, start, task.start);
    encoder.ordered(present, task.start, start);
    encoder.ordered(present, duration, task.duration);
    encoder.ordered(present, task.duration, duration);
    longest.push_back({present, duration.node, duration.offset - task.duration.offset});
    shortest.push_back({present, opposite(duration.node), task.duration.offset - duration.offset});
  }
  if (options.size() < 2 || !encoder.problem.holds(task.present) || encoder.is_fixed(task.duration)) return;
  encoder.problem.add(Choice(task.duration.node, std::move(longest)));
  encoder.problem.add(Choice(opposite(task.duration.node), std::move(shortest)));
}

bool kinds::SetupMachine::has_shortcuts(const std::vector<Wide>& durations) const {
  std::map<std::size_t, std::size_t> shortest;  // by family, a task
  for (std::size_t task = 0; task < durations.size(); ++task) {
    std::size_t& known = shortest.try_emplace(families[task], task).first->second;
    if (durations[task] < durations[known]) known = task;
  }
  const Weight longest_setup = setups->empty() ? 0 : std::ranges::max(*setups);
  for (const auto& [family, via] : shortest) {
    const Wide stay = std::max<Wide>(durations[via], 1);
    if (stay >= longest_setup) continue;
    for (const auto& [first_family, first] : shortest) {
      interruption_point(shortest.size());
      for (const auto& [last_family, last] : shortest) {
        if (setup(first, via) + stay + setup(via, last) < setup(first, last)) return true;
      }
    }
  }
  return false;
}

void kinds::SetupMachine::encode(Encoder& encoder, Literal guard) const {
  SetupMachine machine{guarded(encoder, tasks, guard), families, family_count, setups};
  std::vector<Wide> durations;
  for (const Task& task : machine.tasks) {
    encoder.clause({!task.present, task.duration.at_least(1)});
    durations.push_back(encoder.problem.least(task.duration));
  }
  if (tasks.size() < 2 || encoder.problem.infeasible) return;
  const std::size_t first_auxiliary = encoder.problem.variable_count();
  (has_shortcuts(durations) ? encode_setups_on_tour : encode_setups_in_pairs)(encoder, machine);
  encoder.problem.setup_machines.push_back(
      {std::move(machine), first_auxiliary, encoder.problem.variable_count()});
}

void kinds::Calendar::encode(Encoder& encoder, Literal guard) const {
  Calendar calendar{encoder.simplified(start), encoder.simplified(work),
                    encoder.conjunction({guard, present}), breaks};
  encoder.clause({!calendar.present, work.at_least(0)});
  if (encoder.problem.infeasible || encoder.problem.holds(!calendar.present)) return;
  if (end) calendar.end = {encoder.sum_of(end->front(), end->back()), constant_view(0)};
  const std::size_t first_auxiliary = encoder.problem.variable_count();
  if (calendar.end) {
    encode_pauses(encoder, calendar, calendar.end->front());
  } else {
    encode_between_breaks(encoder, calendar);
  }
  encoder.problem.calendars.push_back(
      {std::move(calendar), first_auxiliary, encoder.problem.variable_count()});
}

}  // namespace utvpi::detail::solver
