// Posting single inequalities. Those that need no graph go to Gecode's own propagators.
#pragma once

#include <gecode/int.hh>
#include <span>

#include "engine/node.hpp"
#include "propagators/limits.hpp"

namespace utvpi::detail {

/// a * x + b * y <= d, where a and b are -1, 0 or 1. A variable whose coefficient is 0 may be unset.
struct ViewInequality {
  int a;
  Gecode::Int::IntView x;
  int b;
  Gecode::Int::IntView y;
  Weight d;

  [[nodiscard]] ViewInequality negated() const { return {-a, x, -b, y, -d - 1}; }
};

/// Whether an inequality adds to its variables' degrees. The second half of a constraint does not.
enum class Counted : bool { No, Yes };

void post_always(Gecode::Home home, const ViewInequality& inequality, Counted counted = Counted::Yes);
/// The inequality holds when `control` has the value `when`.
void post_when(Gecode::Home home, const Gecode::BoolVar& control, bool when, const ViewInequality& inequality,
               Counted counted = Counted::Yes);
/// At least one holds. The Boolean that says which is the propagator's own, and needs no branching.
void post_either(Gecode::Home home, const ViewInequality& first, const ViewInequality& second);

struct SignedView {
  int sign;
  Gecode::Int::IntView view;
};

/// Says that another propagator keeps `result` at most the greatest of the operands and `floor`. The graph
/// then sees when bounds creep round a cycle through it.
void note_maximum(Gecode::Home home, SignedView result, std::span<const SignedView> operands, Weight floor);

/// Call it before the space's first propagation.
void set_limits(Gecode::Home home, const PropagatorLimits& limits);

}  // namespace utvpi::detail
