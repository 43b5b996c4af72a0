#include "propagators/posting.hpp"

#include "propagators/propagator.hpp"

namespace utvpi::detail {
namespace {

using Gecode::Int::IntView;

enum class Shape : std::uint8_t { Holds, Fails, Bound, Clause, Arc };

Weight greatest(int sign, IntView x) { return sign == 0 ? 0 : (sign > 0 ? x.max() : -x.min()); }
bool is_zero_one(IntView x) { return x.min() == 0 && x.max() == 1; }

// Folds fixed and repeated variables. In a Bound, x is the variable left. Unless it Holds or Fails, d lies
// between sums of bounds, so it fits an arc, and in a Bound or a Clause it fits an int.
Shape simplify(ViewInequality& inequality) {
  auto& [a, x, b, y, d] = inequality;
  if (a != 0 && x.assigned()) d -= greatest(std::exchange(a, 0), x);
  if (b != 0 && y.assigned()) d -= greatest(std::exchange(b, 0), y);
  if (a != 0 && b != 0 && x == y) {
    if (a == b) d = floor_half(d);
    a = (a + b) / 2;
    b = 0;
  }
  if (a == 0) {
    std::swap(a, b);
    std::swap(x, y);
  }
  if (greatest(a, x) + greatest(b, y) <= d) return Shape::Holds;
  if (-greatest(-a, x) - greatest(-b, y) > d) return Shape::Fails;
  if (b == 0) return Shape::Bound;
  return is_zero_one(x) && is_zero_one(y) ? Shape::Clause : Shape::Arc;
}

Node numbered(GraphPropagator::Pending& pending, SignedView term) {
  const std::uint32_t index = pending.index_of(term.view);
  return term.sign > 0 ? plus(index) : minus(index);
}

Inequality numbered(GraphPropagator::Pending& pending, const ViewInequality& inequality) {
  return {numbered(pending, SignedView{inequality.a, inequality.x}),
          numbered(pending, SignedView{inequality.b, inequality.y}), inequality.d};
}

// A Bound or a Clause, or with `negate` its negation.
template <class... Reification>
void post_to_gecode(Gecode::Home home, const ViewInequality& inequality, bool negate,
                    const Reification&... reify) {
  const auto [a, x, b, y, d] = negate ? inequality.negated() : inequality;
  if (b == 0) {
    Gecode::rel(home, Gecode::IntVar(x), a > 0 ? Gecode::IRT_LQ : Gecode::IRT_GQ, static_cast<int>(a * d),
                reify...);
  } else {
    Gecode::linear(home, Gecode::IntArgs({a, b}), Gecode::IntVarArgs({Gecode::IntVar(x), Gecode::IntVar(y)}),
                   Gecode::IRT_LQ, static_cast<int>(d), reify...);
  }
}

}  // namespace

void post_always(Gecode::Home home, const ViewInequality& inequality, Counted counted) {
  if (home.failed()) return;
  ViewInequality simple = inequality;
  const Shape shape = simplify(simple);
  if (shape == Shape::Fails) {
    home.fail();
  } else if (shape == Shape::Arc) {
    GraphPropagator::Pending& pending = GraphPropagator::pending(home);
    Constraints& constraints = pending.constraints;
    const Inequality added = constraints.always.emplace_back(numbered(pending, simple));
    if (counted == Counted::Yes) return;
    constraints.surplus.resize(constraints.integers);
    ++constraints.surplus[variable_of(added.p)];
    ++constraints.surplus[variable_of(added.q)];
  } else if (shape != Shape::Holds) {
    post_to_gecode(home, simple, false);
  }
}

void post_when(Gecode::Home home, const Gecode::BoolVar& control, bool when, const ViewInequality& inequality,
               Counted counted) {
  if (home.failed()) return;
  if (control.assigned()) {
    if (control.one() == when) post_always(home, inequality, counted);
    return;
  }
  ViewInequality simple = inequality;
  const Shape shape = simplify(simple);
  if (shape == Shape::Fails) {
    Gecode::rel(home, control, Gecode::IRT_EQ, when ? 0 : 1);
  } else if (shape == Shape::Arc) {
    GraphPropagator::Pending& pending = GraphPropagator::pending(home);
    const std::uint32_t boolean = pending.index_of(Gecode::Int::BoolView(control));
    pending.constraints.conditional.push_back(
        {numbered(pending, simple), when ? plus(boolean) : minus(boolean), counted == Counted::No});
  } else if (shape != Shape::Holds) {
    post_to_gecode(home, simple, !when, when ? Gecode::imp(control) : Gecode::pmi(control));
  }
}

void post_either(Gecode::Home home, const ViewInequality& first, const ViewInequality& second) {
  if (home.failed()) return;
  ViewInequality simple_first = first;
  ViewInequality simple_second = second;
  const Shape first_shape = simplify(simple_first);
  const Shape second_shape = simplify(simple_second);
  if (first_shape == Shape::Holds || second_shape == Shape::Holds) return;
  if (first_shape == Shape::Arc && second_shape == Shape::Arc) {
    GraphPropagator::Pending& pending = GraphPropagator::pending(home);
    const Inequality one = numbered(pending, simple_first);
    pending.constraints.either.emplace_back(one, numbered(pending, simple_second));
    return;
  }
  const Gecode::BoolVar which(home, 0, 1);
  post_when(home, which, true, first);
  post_when(home, which, false, second);
}

void note_maximum(Gecode::Home home, SignedView result, std::span<const SignedView> operands, Weight floor) {
  if (home.failed()) return;
  GraphPropagator::Pending& pending = GraphPropagator::pending(home);
  Maximum maximum{numbered(pending, result), {}, floor};
  for (const SignedView operand : operands) maximum.operands.push_back(numbered(pending, operand));
  pending.constraints.maxima.push_back(std::move(maximum));
}

void set_limits(Gecode::Home home, const PropagatorLimits& limits) {
  if (!home.failed()) GraphPropagator::pending(home).constraints.limits = limits;
}

}  // namespace utvpi::detail
