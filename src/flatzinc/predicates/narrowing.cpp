#include "flatzinc/predicates/narrowing.hpp"

#include <optional>

namespace utvpi::detail::flatzinc {
namespace {

// Narrows by sign * sum(terms) <= sign * d.
void narrow_by_sum(const Linear& linear, int sign, Bounds& bounds) {
  // Terms are rounded down to this size or to none, so that their sum cannot overflow.
  constexpr Int128 kLargestTerm = Int128{1} << 94U;
  const auto least = [&](Linear::Term term) -> std::optional<Int128> {
    const Integer coefficient = sign * term.coefficient;
    const Range range = bounds.by_variable[term.variable];
    const Integer end = coefficient > 0 ? range.min : range.max;
    const Int128 product = Int128{coefficient} * end;
    if (end == -kEndless || end == kEndless || product < -kLargestTerm) return std::nullopt;
    return std::min(product, kLargestTerm);
  };
  Int128 slack = sign * linear.d;
  int endless_terms = 0;
  for (const Linear::Term term : linear.terms) {
    const std::optional<Int128> part = least(term);
    endless_terms += part ? 0 : 1;
    slack -= part.value_or(0);
  }
  if (endless_terms == 0 && slack < 0) bounds.crossed = true;
  for (const Linear::Term term : linear.terms) {
    const std::optional<Int128> part = least(term);
    if (endless_terms > (part ? 0 : 1)) continue;
    Int128 most = slack + part.value_or(0);
    if (std::abs(term.coefficient) > 1) most = floor_div<Int128>(most, std::abs(term.coefficient));
    const bool rises = sign * term.coefficient > 0;
    bounds.restrict(term.variable, rises ? -kEndless : -most, rises ? most : kEndless);
  }
}

}  // namespace

void Bounds::restrict(std::uint32_t variable, Int128 min, Int128 max) {
  Range& range = by_variable[variable];
  // A bound beyond the integers is weakened, to the last of them or to none.
  const Range narrowed{
      static_cast<Integer>(std::max<Int128>(range.min, std::min<Int128>(min, kValueLimit))),
      static_cast<Integer>(std::min<Int128>(range.max, std::max<Int128>(max, -kValueLimit)))};
  crossed |= narrowed.min > narrowed.max;
  if (crossed || narrowed == range) return;
  range = narrowed;
  changed = true;
}

void Bounds::narrow_by(const Linear& linear) {
  const Range control = linear.mode == Mode::Always ? Range{1, 1} : by_variable[linear.control];
  if (control.min == 0 || linear.relation == Linear::Relation::Unequal) return;
  narrow_by_sum(linear, 1, *this);
  if (linear.relation == Linear::Relation::Equal) narrow_by_sum(linear, -1, *this);
}

void Narrowing::restrict(Value value, Int128 min, Int128 max) const {
  if (value.is_variable()) return bounds_.restrict(value.number, min, max);
  if (model.integer(value) < min || model.integer(value) > max) fail();
}

Range Narrowing::hull_of(std::span<const Value> values, std::size_t step) const {
  Range hull = of(values.front());
  for (std::size_t i = 0; i < values.size(); i += step)
    hull = {std::min(hull.min, of(values[i]).min), std::max(hull.max, of(values[i]).max)};
  return hull;
}

void Narrowing::restrict_to_hull(Value value, std::span<const Value> among, std::size_t step) const {
  if (among.empty()) return fail();
  const Range hull = hull_of(among, step);
  restrict(value, hull.min, hull.max);
}

}  // namespace utvpi::detail::flatzinc
