// Optional integers, and tasks that are made of optional tasks.
#include <algorithm>
#include <vector>

#include "flatzinc/predicates/encoding.hpp"
#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/narrowing.hpp"
#include "flatzinc/predicates/table.hpp"
#include "solver/encodings/spans.hpp"

namespace utvpi::detail::flatzinc {
namespace {

// The meaning of `span` and `alternative`. The arguments are the start, duration and presence of the spanning
// task, and then the three arrays of its parts.
bool covers_parts(const Evaluation& e, int most_present) {
  int present = 0;
  Integer first = kEndless;
  Wide last = -Wide{kEndless} * 2;
  for (int i = 0; i < e.size(3); ++i) {
    if (e.number(5, i) == 0) continue;
    ++present;
    first = std::min(first, e.number(3, i));
    last = std::max(last, Wide{e.number(3, i)} + e.number(4, i));
  }
  if (present == 0) return e.number(2) == 0 && e.number(1) == 0;
  return present <= most_present && e.number(2) == 1 && e.number(0) == first && e.number(1) == last - first;
}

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

void encode_whole(const Encoding& e, decltype(solver::encode_span)* encode) {
  std::vector<solver::TaskViews> parts;
  for (const Task& part : read_tasks(e, {.start = 3, .duration = 4, .present = 5}))
    parts.push_back({e.view(part.start), e.view(part.duration), {}, e.truth(part.present)});
  encode(e.encoder, {e.view(0), e.view(1), {}, e.truth(2)}, parts);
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
             .solver =
                 [](const Encoding& e) {
                   e.encoder.clause({e.truth(0), e.view(1).at_least(0)});
                   e.encoder.clause({e.truth(0), e.view(1).at_most(0)});
                 }});
  table.add({"utvpi_span"}, {.called = "span",
                             .signature = "I I B I= I= B=",
                             .meaning = [](const Evaluation& e) { return covers_parts(e, e.size(3)); },
                             .on_times = true,
                             .bounds = [](const Narrowing& n) { narrow_whole(n, false); },
                             .gecode = post_span,
                             .solver = [](const Encoding& e) { encode_whole(e, solver::encode_span); }});
  table.add({"utvpi_alternative"},
            {.called = "alternative",
             .signature = "I I B I= I= B=",
             .meaning = [](const Evaluation& e) { return covers_parts(e, 1); },
             .on_times = true,
             .bounds = [](const Narrowing& n) { narrow_whole(n, true); },
             .gecode = post_alternative,
             .solver = [](const Encoding& e) { encode_whole(e, solver::encode_alternative); }});
}

}  // namespace utvpi::detail::flatzinc
