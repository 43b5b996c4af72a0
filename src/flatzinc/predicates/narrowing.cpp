#include "flatzinc/predicates/narrowing.hpp"

#include <optional>

namespace utvpi::detail::flatzinc {
namespace {

// Narrows by sign * sum(terms) <= sign * d.
void narrow_by_sum(const Linear& linear, int sign, Bounds& bounds) {
  // A term's minimum is weakened to at most this, or to -infinity, so that the sum cannot overflow.
  constexpr Wide kLargestTerm = Wide{1} << 94U;
  const auto least = [&](Linear::Term term) -> std::optional<Wide> {
    const Integer coefficient = sign * term.coefficient;
    const Range range = bounds.by_variable[term.variable];
    const Integer end = coefficient > 0 ? range.min : range.max;
    const Wide product = Wide{coefficient} * end;
    if (end == -kEndless || end == kEndless || product < -kLargestTerm) return std::nullopt;
    return std::min(product, kLargestTerm);
  };
  Wide slack = sign * linear.d;
  int endless_terms = 0;
  for (const Linear::Term term : linear.terms) {
    const std::optional<Wide> part = least(term);
    endless_terms += part ? 0 : 1;
    slack -= part.value_or(0);
  }
  if (endless_terms == 0 && slack < 0) bounds.crossed = true;
  for (const Linear::Term term : linear.terms) {
    const std::optional<Wide> part = least(term);
    if (endless_terms > (part ? 0 : 1)) continue;
    Wide most = slack + part.value_or(0);
    if (std::abs(term.coefficient) > 1) most = floor_div<Wide>(most, std::abs(term.coefficient));
    const bool rises = sign * term.coefficient > 0;
    bounds.restrict(term.variable, rises ? -kEndless : -most, rises ? most : kEndless);
  }
}

}  // namespace

void Bounds::restrict(std::uint32_t variable, Wide min, Wide max) {
  Range& range = by_variable[variable];
  // A bound beyond ±kValueLimit is weakened to that limit, or to no bound.
  const Range narrowed{static_cast<Integer>(std::max<Wide>(range.min, std::min<Wide>(min, kValueLimit))),
                       static_cast<Integer>(std::min<Wide>(range.max, std::max<Wide>(max, -kValueLimit)))};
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

void Narrowing::restrict(Value value, Wide min, Wide max) const {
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
