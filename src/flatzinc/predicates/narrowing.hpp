// Bound propagation on the model as read, with no limit on integers.
#pragma once

#include <algorithm>
#include <vector>

#include "flatzinc/predicates/linear.hpp"

namespace utvpi::detail::flatzinc {

/// The bounds of each integer and Boolean variable. An end that is ±kEndless is no bound.
struct Bounds {
  std::vector<Range> by_variable;
  bool changed = false;
  bool entailed = false;  // a constraint holds on all values within these bounds
  bool crossed =
      false;  // some min would exceed its max, so there is no solution; the ranges keep their old values

  /// Either end may be of any size.
  void restrict(std::uint32_t variable, Wide min, Wide max);
  /// Propagates the relation, unless it is reified and its control Boolean may be false.
  void narrow_by(const Linear& linear);
};

inline Integer magnitude(Range range) { return std::max(-range.min, range.max); }

/// The parameter of `Predicate::bounds`.
class Narrowing : public Arguments {
 public:
  Narrowing(const Model& model, const Constraint& constraint, Bounds& bounds)
      : Arguments(model, constraint), bounds_(bounds) {}

  [[nodiscard]] Range of(Value value) const {
    return value.is_variable() ? bounds_.by_variable[value.number] : model.bounds(value);
  }
  [[nodiscard]] Range of(int i) const { return of((*this)[i]); }
  /// The least range that holds every `step`-th of one or more values.
  [[nodiscard]] Range hull_of(std::span<const Value> values, std::size_t step = 1) const;

  void restrict(Value value, Wide min, Wide max) const;
  void restrict(int i, Wide min, Wide max) const { restrict((*this)[i], min, max); }
  /// Restricts `value` to the indices of array `i`, which starts at `first`.
  void restrict_to_indices(Value value, Integer first, int i) const {
    restrict(value, first, Wide{first} + size(i) - 1);
  }
  /// Restricts `value` to `hull_of(among, step)`. Fails if `among` is empty.
  void restrict_to_hull(Value value, std::span<const Value> among, std::size_t step = 1) const;
  void note_entailed() const { bounds_.entailed = true; }
  void fail() const { bounds_.crossed = true; }

  /// Applies the row's `bounds`, if the relation has to hold.
  void run() const {
    if (predicate().bounds != nullptr && of(control_boolean()).min == 1) predicate().bounds(*this);
  }

 private:
  Bounds& bounds_;
};

inline bool always_total(const Narrowing& /*narrowing*/) { return true; }

}  // namespace utvpi::detail::flatzinc
