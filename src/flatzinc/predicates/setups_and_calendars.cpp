// The native forms of the setups and calendars of utvpi.mzn.
#include "solver/model/kinds/setups_and_calendars.hpp"

#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/modelling.hpp"
#include "flatzinc/predicates/narrowing.hpp"
#include "flatzinc/predicates/table.hpp"

namespace utvpi::detail::flatzinc {
namespace {

// The arguments of a machine are the starts, durations, presences and families of its tasks, and the setups.
const char* check_setups(const Arguments& a) {
  const auto families = static_cast<Integer>(family_count(a));
  if (families * families != a.size(4)) return "the setup times do not form a square";
  if (!a.constants_within(3, 0, families - 1)) return "the setup times have no row for a task's kind";
  return a.constants_within(4, 0, kEndless) ? nullptr : "a setup time is negative";
}

void state_setups(const Modelling& m) {
  const std::vector<Weight> families = m.constants(3);
  m.add(kinds::SetupMachine{m.tasks(read_tasks(m, {.duration = 1, .present = 2})),
                            {families.begin(), families.end()},
                            family_count(m),
                            m.shared_constants(4)},
        m.control());
}

std::vector<std::pair<Value, Value>> tight_setups(const Evaluation& e) {
  std::map<Integer, int> by_start;
  for (int task = 0; task < e.size(0); ++task) {
    if (e.number(2, task) != 0) by_start.emplace(e.number(0, task), task);
  }
  std::vector<std::pair<Value, Value>> pairs;
  std::optional<int> last;
  for (const auto& [start, task] : by_start) {
    if (last && Wide{start} - e.number(0, *last) - e.number(1, *last) ==
                    e.number(4, e.number(3, *last) * family_count(e) + e.number(3, task)))
      pairs.emplace_back(e.items(0)[*last], e.items(0)[task]);
    last = task;
  }
  return pairs;
}

void narrow_durations(const Narrowing& n) {
  for (int task = 0; task < n.size(0); ++task) {
    if (n.of(n.items(2)[task]).min == 1) n.restrict(n.items(1)[task], 1, kEndless);
  }
}

// Those of a calendar are the starts and ends of the breaks, and the task's presence, start and work. A task
// that pauses has its end too.
const char* check_breaks(const Arguments& a) {
  for (int i = 0; i < a.size(0); ++i) {
    if (a.constant(0, i) >= a.constant(1, i)) return "a break does not end after it starts";
    if (i > 0 && a.constant(1, i - 1) > a.constant(0, i)) return "a break starts before the last has ended";
  }
  return nullptr;
}

template <bool kPauses>
void state_calendar(const Modelling& m) {
  kinds::Calendar calendar{m.view(3), m.view(4), m.truth(2), m.shared_breaks(0, 1)};
  if (kPauses) calendar.end = {m.view(5), solver::constant_view(0)};
  m.add(calendar, m.control());
}

std::vector<std::pair<Value, Value>> start_and_work_before_end(const Evaluation& e) {
  if (e.number(2) == 0) return {};
  return {{e[3], e[5]}, {e[4], e[5]}};
}

// The end lies from start + work to that plus all the breaks.
void narrow_paused_by_breaks(const Narrowing& n) {
  if (n.of(2).min == 0) return;
  const Range start = n.of(3);
  const Range work = n.of(4);
  Wide latest = Wide{start.max} + work.max;
  for (int i = 0; i < n.size(0); ++i) latest += Wide{n.constant(1, i)} - n.constant(0, i);
  if (start.min != -kEndless) n.restrict(5, Wide{start.min} + std::max<Integer>(work.min, 0), kEndless);
  if (start.max != kEndless && work.max != kEndless) n.restrict(5, -kEndless, latest);
}

// The half-reified form lets an explanation switch the constraint off.
void add_guardable(PredicateTable& table, const std::string& name, const Predicate& row) {
  table.add({name}, row);
  table.add_controlled(name + "_imp", Mode::Implied, row);
}

}  // namespace

void add_setups_and_calendars(PredicateTable& table) {
  add_guardable(table, "utvpi_setups",
                {.called = "a machine with setups",
                 .signature = "I= I= B= i= i*",
                 .check = check_setups,
                 .tight_precedences = tight_setups,
                 .on_times = true,
                 .bounds = narrow_durations,
                 .gecode = post_setups,
                 .solver = state_setups,
                 .compares_all_pairs = true});
  add_guardable(table, "utvpi_calendar",
                {.called = "a task between breaks",
                 .signature = "i= i= B I I",
                 .check = check_breaks,
                 .on_times = true,
                 .gecode = post_between_breaks,
                 .solver = state_calendar<false>});
  add_guardable(table, "utvpi_pausing_calendar",
                {.called = "a task that breaks pause",
                 .signature = "i= i= B I I I",
                 .check = check_breaks,
                 .tight_precedences = start_and_work_before_end,
                 .on_times = true,
                 .bounds = narrow_paused_by_breaks,
                 .gecode = post_paused_by_breaks,
                 .solver = state_calendar<true>});
}

}  // namespace utvpi::detail::flatzinc
