// The public resource, brancher and queries.
#include <cmath>
#include <cstdlib>

#include "propagators/inspection.hpp"
#include "propagators/posting.hpp"
#include "propagators/propagator.hpp"
#include "utvpi/gecode.hpp"

namespace utvpi {
namespace {

using detail::GraphHandle;

template <class Variable>
GraphHandle handle_through(const Variable& x) {
  return GraphHandle(x.assigned() ? nullptr : detail::GraphPropagator::find_through(x));
}

// Gecode's edge finding adds to the pairs, where its 32-bit sums are safe.
void post_edge_finding(Gecode::Home home, const Gecode::IntVarArgs& start, const Gecode::IntArgs& duration) {
  Gecode::IntVarArgs busy_start;
  Gecode::IntArgs busy_duration;
  detail::Weight work = 0;
  detail::Weight farthest = 0;
  for (int task = 0; task < start.size(); ++task) {
    if (duration[task] == 0) continue;
    busy_start << start[task];
    busy_duration << duration[task];
    work += duration[task];
    farthest = std::max<detail::Weight>({farthest, start[task].max(), -start[task].min()});
  }
  if (busy_start.size() > 2 && farthest + work < Gecode::Int::Limits::max && !Gecode::same(busy_start)) {
    Gecode::unary(home, busy_start, busy_duration);
  }
}

}  // namespace

long long tightest_bound(Gecode::Space& home, int a, const Gecode::IntVar& x, int b,
                         const Gecode::IntVar& y) {
  if (a < -1 || a > 1 || b < -1 || b > 1) throw Gecode::Int::OutOfLimits("utvpi::tightest_bound");
  // Not `status`, which may also move on from a brancher that has a choice outstanding.
  if (home.failed() || (!home.stable() && home.status() == Gecode::SS_FAILED)) {
    throw Gecode::SpaceFailed("utvpi::tightest_bound");
  }
  const GraphHandle first = a == 0 ? GraphHandle() : handle_through(x);
  return (first || b == 0 ? first : handle_through(y)).tight_upper(a, x, b, y);
}

Gecode::BoolVarArgs disjunctive(Gecode::Home home, const Gecode::IntVarArgs& start,
                                const Gecode::IntArgs& duration) {
  if (start.size() != duration.size()) throw Gecode::Int::ArgumentSizeMismatch("utvpi::disjunctive");
  for (const int each : duration) Gecode::Int::Limits::nonnegative(each, "utvpi::disjunctive");
  Gecode::BoolVarArgs orders;
  for (int i = 0; i < start.size(); ++i) {
    for (int j = i + 1; j < start.size(); ++j) {
      const Gecode::BoolVar i_first(home, 0, 1);
      detail::post_when(home, i_first, true, {1, start[i], -1, start[j], -duration[i]});
      detail::post_when(home, i_first, false, {1, start[j], -1, start[i], -duration[j]});
      orders << i_first;
    }
  }
  if (!home.failed()) post_edge_finding(home, start, duration);
  return orders;
}

void branch_tightest(Gecode::Home home, const Gecode::BoolVarArgs& orders) {
  // The product is small when both orders are tight, and so the choice matters.
  const auto room = [](const Gecode::Space& /*space*/, const Gecode::BoolVar& order, int /*index*/) {
    const GraphHandle graph = handle_through(order);
    return static_cast<double>(graph.room(order, true) + 1) *
           static_cast<double>(graph.room(order, false) + 1);
  };
  const auto roomier = [](const Gecode::Space& /*space*/, const Gecode::BoolVar& order, int /*index*/) {
    const GraphHandle graph = handle_through(order);
    return graph.room(order, true) >= graph.room(order, false) ? 1 : 0;
  };
  Gecode::branch(home, orders, Gecode::BOOL_VAR_MERIT_MIN(room), Gecode::BOOL_VAL(roomier));
}

double degree(const Gecode::Space& /*home*/, const Gecode::IntVar& x) { return handle_through(x).degree(x); }
double degree(const Gecode::Space& /*home*/, const Gecode::BoolVar& x) { return handle_through(x).degree(x); }
double afc(const Gecode::Space& home, const Gecode::IntVar& x) { return handle_through(x).afc(home, x); }
double afc(const Gecode::Space& home, const Gecode::BoolVar& x) { return handle_through(x).afc(home, x); }

}  // namespace utvpi
