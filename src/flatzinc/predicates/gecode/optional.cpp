// Optional integers, and tasks that are made of optional tasks.
#include <vector>

#include "flatzinc/predicates/gecode/guards.hpp"
#include "flatzinc/predicates/gecode/linear.hpp"
#include "flatzinc/predicates/gecode/posting.hpp"

namespace utvpi::detail::flatzinc {
namespace {

void post_zero_when_absent(Gecode::Space& home, const Gecode::BoolVar& present, const Gecode::IntVar& value) {
  Gecode::rel(home, value, Gecode::IRT_NQ, 0, Gecode::Reify(present, Gecode::RM_PMI));
}

void post_presence_of_whole(const Posting& p) {
  Gecode::rel(p.home, Gecode::BOT_OR, p.bool_vars(5), p.bool_var(2));
  post_zero_when_absent(p.home, p.bool_var(2), p.int_var(1));
}

// present[i] -> sums[i] <= 0 for each part. If the spanning task is present, some present part has sums[i] =
// 0.
void post_reached_bound(const Posting& p, const std::vector<std::vector<LinearTerm>>& sums) {
  const Gecode::BoolVarArgs present = p.bool_vars(5);
  Gecode::BoolVarArgs reached;
  for (int i = 0; i < present.size() && !p.home.failed(); ++i) {
    post_linear(p.home, sums[i], Comparison::AtMost, 0, Gecode::Reify(present[i], Gecode::RM_IMP));
    const Gecode::BoolVar tight(p.home, 0, 1);
    post_linear(p.home, sums[i], Comparison::AtLeast, 0, Gecode::Reify(tight));
    reached << Gecode::BoolVar(p.home, 0, 1);
    Gecode::rel(p.home, tight, Gecode::BOT_AND, present[i], reached[i]);
  }
  Gecode::clause(p.home, Gecode::BOT_OR, reached, {p.bool_var(2)}, 1);
}

}  // namespace

void post_zero_unless(const Posting& p) { post_zero_when_absent(p.home, p.bool_var(0), p.int_var(1)); }

void post_span(const Posting& p) {
  post_presence_of_whole(p);
  const Gecode::IntVarArgs starts = p.int_vars(3);
  const Gecode::IntVarArgs durations = p.int_vars(4);
  std::vector<std::vector<LinearTerm>> early;
  std::vector<std::vector<LinearTerm>> late;
  for (int i = 0; i < starts.size(); ++i) {
    early.push_back({{1, p.int_var(0)}, {-1, starts[i]}});
    late.push_back({{1, starts[i]}, {1, durations[i]}, {-1, p.int_var(0)}, {-1, p.int_var(1)}});
  }
  post_reached_bound(p, early);
  post_reached_bound(p, late);
}

void post_alternative(const Posting& p) {
  post_presence_of_whole(p);
  const Gecode::IntVarArgs starts = p.int_vars(3);
  const Gecode::IntVarArgs durations = p.int_vars(4);
  const Gecode::BoolVarArgs present = p.bool_vars(5);
  Gecode::linear(p.home, present, Gecode::IRT_LQ, 1);
  for (int i = 0; i < present.size(); ++i) {
    const Gecode::Reify chosen(present[i], Gecode::RM_IMP);
    Gecode::rel(p.home, starts[i], Gecode::IRT_EQ, p.int_var(0), chosen, Gecode::IPL_BND);
    Gecode::rel(p.home, durations[i], Gecode::IRT_EQ, p.int_var(1), chosen, Gecode::IPL_BND);
  }
}

}  // namespace utvpi::detail::flatzinc
