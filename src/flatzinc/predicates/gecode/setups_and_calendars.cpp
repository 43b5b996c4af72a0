// Machines with setups, and calendars.
#include "solver/model/kinds/setups_and_calendars.hpp"
#include "flatzinc/predicates/gecode/linear.hpp"
#include "flatzinc/predicates/gecode/posting.hpp"
#include "flatzinc/predicates/tasks.hpp"

namespace utvpi::detail::flatzinc {
namespace {

Gecode::BoolVar conjunction_of(Gecode::Space& home, const Gecode::BoolVar& a, const Gecode::BoolVar& b) {
  const Gecode::BoolVar both(home, 0, 1);
  Gecode::rel(home, a, Gecode::BOT_AND, b, both);
  return both;
}

/// Whether the calendar binds its task, whose work is then not negative.
Gecode::BoolVar calendar_applies(const Posting& p) {
  const Gecode::BoolVar applies =
      conjunction_of(p.home, p.bool_var(2), p.variables.bool_var(p.control_boolean()));
  Gecode::rel(p.home, p.int_var(4), Gecode::IRT_GQ, 0, Gecode::imp(applies));
  return applies;
}

/// Under the condition, the time is in no break, once their starts and ends have been moved by so much.
void post_outside_breaks(const Posting& p, const Gecode::IntVar& time, Integer start_shift, Integer end_shift,
                         const Gecode::BoolVar& condition) {
  Ranges barred;
  for (int i = 0; i < p.size(0); ++i) {
    const Range range{p.constant(0, i) + start_shift, p.constant(1, i) + end_shift - 1};
    if (range.min <= range.max) barred.push_back(range);
  }
  const Ranges allowed = difference({{time.min(), time.max()}}, union_of(std::move(barred)));
  Gecode::dom(p.home, time, to_int_set(allowed), Gecode::imp(condition));
}

}  // namespace

void post_between_breaks(const Posting& p) {
  const Gecode::BoolVar applies = calendar_applies(p);
  const Gecode::IntVar start = p.int_var(3);
  const Gecode::IntVar work = p.int_var(4);
  const bool varies = !work.assigned();
  post_outside_breaks(p, start, 1 - Integer{work.min()}, 0, applies);
  for (int i = 0; varies && i < p.size(0) && !p.home.failed(); ++i) {
    const Gecode::BoolVar ends_before(p.home, 0, 1);
    post_linear(p.home, {{1, start}, {1, work}}, Comparison::AtMost, p.constant(0, i),
                Gecode::Reify(ends_before));
    const Gecode::BoolVar starts_after = whether(p.home, start, Gecode::IRT_GQ, p.items(1)[i].number);
    Gecode::clause(p.home, Gecode::BOT_OR, {ends_before, starts_after}, {applies}, 1);
  }
}

void post_paused_by_breaks(const Posting& p) {
  const Gecode::BoolVar applies = calendar_applies(p);
  const Gecode::IntVar start = p.int_var(3);
  const Gecode::IntVar work = p.int_var(4);
  const Gecode::IntVar end = p.int_var(5);
  post_outside_breaks(p, start, 0, 0, applies);
  post_outside_breaks(p, end, 1, 1,
                      conjunction_of(p.home, applies, whether(p.home, work, Gecode::IRT_GQ, 1)));
  const Gecode::BoolVar is_idle = conjunction_of(p.home, applies, whether(p.home, work, Gecode::IRT_LQ, 0));
  post_linear(p.home, {{1, start}, {-1, end}}, Comparison::Equal, 0, Gecode::imp(is_idle));
  std::vector<LinearTerm> sum{{1, start}, {1, work}, {-1, end}};
  post_linear(p.home, sum, Comparison::AtMost, 0, Gecode::imp(applies));
  for (int i = 0; i < p.size(0); ++i) {
    const int from = p.items(0)[i].number;
    const Gecode::BoolVar crosses = conjunction_of(p.home, whether(p.home, start, Gecode::IRT_LE, from),
                                                   whether(p.home, end, Gecode::IRT_GR, from));
    sum.push_back({p.constant(1, i) - from, {}, crosses});
  }
  if (!p.home.failed()) post_linear(p.home, sum, Comparison::Equal, 0, Gecode::imp(applies));
}

// Each pair of present tasks is kept apart by its setup. Where a task in between can shorten the wait, pairs
// only may not overlap, and the row's meaning tests the neighbours.
void post_setups(const Posting& p) {
  const Gecode::IntVarArgs starts = p.int_vars(0);
  const Gecode::IntVarArgs durations = p.int_vars(1);
  const Gecode::BoolVarArgs present = p.bool_vars(2);
  const Gecode::IntArgs families = p.integers(3);
  const Gecode::IntArgs setups = p.integers(4);
  const solver::kinds::SetupMachine machine{
      {},
      {families.begin(), families.end()},
      family_count(p),
      solver::shared_array(std::vector<Weight>(setups.begin(), setups.end()))};
  std::vector<Wide> least_durations;
  for (const Gecode::IntVar& duration : durations) least_durations.push_back(duration.min());
  const bool holds_in_pairs = !machine.has_shortcuts(least_durations);
  const auto precedes = [&](int first, int second) {
    const Gecode::BoolVar truth(p.home, 0, 1);
    post_linear(p.home, {{1, starts[first]}, {1, durations[first]}, {-1, starts[second]}}, Comparison::AtMost,
                holds_in_pairs ? -machine.setup(first, second) : 0, Gecode::Reify(truth));
    return truth;
  };
  const Gecode::BoolVar is_on = p.variables.bool_var(p.control_boolean());
  for (int i = 0; i < starts.size(); ++i) {
    for (int j = 0; j < i && !p.home.failed(); ++j) {
      const Gecode::BoolVarArgs conditions{is_on, present[i], present[j]};
      Gecode::clause(p.home, Gecode::BOT_OR, {precedes(i, j), precedes(j, i)}, conditions, 1);
    }
  }
  post_by_meaning(p);
}

}  // namespace utvpi::detail::flatzinc
