// Optional integers, and tasks that are made of optional tasks.
#include <algorithm>
#include <vector>

#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/modelling.hpp"
#include "flatzinc/predicates/narrowing.hpp"
#include "flatzinc/predicates/table.hpp"

namespace utvpi::detail::flatzinc {
namespace {

// The arguments are the start, duration and presence of the spanning task, and then the three arrays of its
// parts.
void narrow_whole(const Narrowing& n, bool one_part) {
  if (n.size(3) == 0) return n.restrict(1, 0, 0);
  const Range starts = n.hull_of(n.items(3));
  const Range durations = n.hull_of(n.items(4));
  const bool endless = std::max(magnitude(starts), durations.max) >= kEndless;
  const Wide longest = one_part  ? durations.max
                       : endless ? kEndless
                                 : Wide{starts.max} - starts.min + durations.max;
  if (n.of(2).min == 0) return n.restrict(1, std::min<Wide>(0, durations.min), std::max<Wide>(0, longest));
  n.restrict(0, starts.min, starts.max);
  n.restrict(1, durations.min, longest);
}

void state_zero_unless(const Modelling& m, solver::Literal present, View value) {
  m.clause({present, value.at_least(0)});
  m.clause({present, value.at_most(0)});
}

template <class Kind>
void state_whole(const Modelling& m) {
  const kinds::Tasks parts = m.tasks(read_tasks(m, {.start = 3, .duration = 4, .present = 5}));
  state_zero_unless(m, m.truth(2), m.view(1));
  m.add(Kind{kinds::Span{{m.view(0), m.view(1), m.truth(2)}, parts}});
}

}  // namespace

void add_optional(PredicateTable& table) {
  table.add({"utvpi_zero_unless"},
            {.called = "an optional integer",
             .signature = "B I",
             .meaning = [](const Evaluation& e) { return e.number(0) == 1 || e.number(1) == 0; },
             .only_compares = true,
             .on_times = true,
             .gecode = post_zero_unless,
             .solver = [](const Modelling& m) { state_zero_unless(m, m.truth(0), m.view(1)); }});
  table.add({"utvpi_span"}, {.called = "span",
                             .signature = "I I B I= I= B=",
                             .on_times = true,
                             .bounds = [](const Narrowing& n) { narrow_whole(n, false); },
                             .gecode = post_span,
                             .solver = state_whole<kinds::Span>});
  table.add({"utvpi_alternative"}, {.called = "alternative",
                                    .signature = "I I B I= I= B=",
                                    .on_times = true,
                                    .bounds = [](const Narrowing& n) { narrow_whole(n, true); },
                                    .gecode = post_alternative,
                                    .solver = state_whole<kinds::Alternative>});
}

}  // namespace utvpi::detail::flatzinc
