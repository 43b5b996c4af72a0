// The nonlinear integer functions: products, quotients, powers, `abs`, `min`, `max`, `arg_min` and `arg_max`.
#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/modelling.hpp"
#include "flatzinc/predicates/narrowing.hpp"
#include "flatzinc/predicates/table.hpp"
#include "solver/model/kinds/arithmetic.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// Which of a product's factors is fixed.
std::optional<int> fixed_factor(const Arguments& a) {
  const auto is_fixed = [&](int i) { return a.model.bounds(a[i]).min == a.model.bounds(a[i]).max; };
  return is_fixed(0) ? 0 : is_fixed(1) ? std::optional(1) : std::nullopt;
}

void append_product(const Arguments& a, int /*which*/, WrittenSum& sum) {
  const int factor = fixed_factor(a).value_or(0);
  sum.emplace_back(a.model.bounds(a[factor]).min, a[1 - factor]);
  sum.emplace_back(-1, a[2]);
}

Integer least_magnitude(Range range) { return std::max({Integer{0}, range.min, -range.max}); }

/// For result = base ^ exponent with exponent >= 2: |base| <= |result| ^ (1 / exponent).
void narrow_base(const Narrowing& n, Integer exponent) {
  if (exponent % 2 == 0) n.restrict(2, 0, kEndless);
  const Integer power = magnitude(n.of(2));
  if (power == kEndless) return;
  const auto root = static_cast<Integer>(std::pow(power, 1.0 / static_cast<double>(exponent))) + 1;
  n.restrict(0, -root, root);
}

void narrow_product(const Narrowing& n) {
  if (n[0].is_variable() && n[1].is_variable() && n[0].number == n[1].number) narrow_base(n, 2);
  const Range x = n.of(0);
  const Range y = n.of(1);
  const auto corners = {Wide{x.min} * y.min, Wide{x.min} * y.max, Wide{x.max} * y.min, Wide{x.max} * y.max};
  n.restrict(2, std::min(corners), std::max(corners));
  for (const int factor : {0, 1}) {
    const Integer other = least_magnitude(n.of(1 - factor));
    const Integer product = magnitude(n.of(2));
    if (other > 0 && product != kEndless) n.restrict(factor, -(product / other), product / other);
  }
}

bool has_divisor(const Narrowing& n) { return least_magnitude(n.of(1)) > 0; }

void narrow_quotient(const Narrowing& n) {
  const Range x = n.of(0);
  const Range y = n.of(1);
  const auto divided = [](Integer dividend, Integer divisor) {
    return std::abs(dividend) == kEndless ? dividend : dividend / divisor;
  };
  if (y.min > 0) {
    n.restrict(2, divided(x.min, x.min < 0 ? y.min : y.max), divided(x.max, x.max < 0 ? y.max : y.min));
  } else {
    const Integer most = divided(magnitude(x), std::max<Integer>(least_magnitude(y), 1));
    n.restrict(2, -most, most);
  }
  const Wide dividend = (Wide{magnitude(n.of(2))} + 1) * magnitude(y);
  n.restrict(0, -dividend, dividend);
}

void narrow_remainder(const Narrowing& n) {
  const Range x = n.of(0);
  n.restrict(2, std::min<Integer>(x.min, 0), std::max<Integer>(x.max, 0));
  const Range y = n.of(1);
  if (magnitude(y) != kEndless) n.restrict(2, 1 - magnitude(y), magnitude(y) - 1);
  if (x.min == x.max && y.min == y.max && y.min != 0) n.restrict(2, x.min % y.min, x.min % y.min);
}

void narrow_power(const Narrowing& n) {
  const Integer base = magnitude(n.of(0));
  Wide most = 1;
  for (Integer step = 0; base > 1 && step < n.of(1).max && most < kEndless; ++step) most *= base;
  n.restrict(2, n.of(0).min < 0 ? -most : 0, most);
  if (const Range exponent = n.of(1); exponent.min == exponent.max && exponent.min >= 2)
    narrow_base(n, exponent.min);
}

void narrow_magnitude(const Narrowing& n) {
  n.restrict(1, least_magnitude(n.of(0)), magnitude(n.of(0)));
  n.restrict(0, -n.of(1).max, n.of(1).max);
}

template <class Kind>
void state_function(const Modelling& m) {
  m.add(Kind{{m.view(0), m.view(1), m.view(2)}});
}

template <bool kGreatest>
Extremum extremum_of(const Arguments& a) {
  if (a[1].kind == Value::Kind::Array) return {a[0], a.items(1), kGreatest};
  return {a[2], a.all().first(2), kGreatest};
}

void narrow_extremum(const Narrowing& n) {
  const auto [result, operands, greatest] = n.predicate().extremum(n);
  if (operands.empty()) return n.fail();
  Range reach = n.of(operands.front());
  for (const Value operand : operands) {
    n.restrict(operand, greatest ? -kEndless : n.of(result).min, greatest ? n.of(result).max : kEndless);
    const Range range = n.of(operand);
    reach = greatest ? Range{std::max(reach.min, range.min), std::max(reach.max, range.max)}
                     : Range{std::min(reach.min, range.min), std::min(reach.max, range.max)};
  }
  n.restrict(result, reach.min, reach.max);
}

void state_extremum(const Modelling& m) {
  const auto [result, operands, greatest] = m.predicate().extremum(m);
  kinds::Maximum maximum{{}, greatest ? m.view(result) : -m.view(result)};
  maximum.operands.reserve(operands.size());
  for (const Value operand : operands)
    maximum.operands.push_back(greatest ? m.view(operand) : -m.view(operand));
  m.add(maximum);
}

Predicate extremum_row(bool of_array, bool greatest) {
  return {.called = greatest ? "max" : "min",
          .signature = of_array ? "I I*" : "I I I",
          .extremum = greatest ? extremum_of<true> : extremum_of<false>,
          .bounds = narrow_extremum,
          .gecode = post_extremum,
          .determines = of_array ? Determines::First : Determines::Last,
          .solver = state_extremum};
}

template <bool kGreatest>
void state_arg_extremum(const Modelling& m) {
  kinds::ArgMax first{m.views(0), m.view(2) + -m.constant(1)};
  for (View& operand : first.operands) operand = kGreatest ? operand : -operand;
  m.add(first);
}

Predicate arg_extremum_row(bool boolean, bool greatest) {
  return {.called = greatest ? "arg_max" : "arg_min",
          .signature = boolean ? "B* i I" : "I* i I",
          .only_compares = true,
          .bounds = [](const Narrowing& n) { n.restrict_to_indices(n[2], n.constant(1), 0); },
          .gecode = [=](const Posting& p) { post_arg_extremum(p, boolean, greatest); },
          .solver = greatest ? state_arg_extremum<true> : state_arg_extremum<false>};
}

}  // namespace

void add_arithmetic(PredicateTable& table) {
  table.add({"int_times"},
            {.called = "a product",
             .signature = "I I I",
             .linear = {Comparison::Equal, append_product,
                        [](const Arguments& a) { return fixed_factor(a) ? std::optional(1) : std::nullopt; }},
             .arithmetic = Arithmetic::Product,
             .bounds = narrow_product,
             .is_total = always_total,
             .gecode = post_product,
             .determines = Determines::Last,
             .solver = state_function<kinds::Product>});
  table.add({"int_div"}, {.called = "div",
                          .signature = "I I I",
                          .arithmetic = Arithmetic::Quotient,
                          .bounds = narrow_quotient,
                          .is_total = has_divisor,
                          .gecode = post_quotient,
                          .solver = state_function<kinds::Quotient>});
  table.add({"int_mod"}, {.called = "mod",
                          .signature = "I I I",
                          .arithmetic = Arithmetic::Remainder,
                          .bounds = narrow_remainder,
                          .is_total = has_divisor,
                          .gecode = post_remainder,
                          .solver = state_function<kinds::Modulo>});
  table.add({"int_pow"}, {.called = "pow",
                          .signature = "I I I",
                          .arithmetic = Arithmetic::Power,
                          .bounds = narrow_power,
                          .is_total = [](const Narrowing& n) { return n.of(1).min >= 0; },
                          .gecode = post_power,
                          .solver = state_function<kinds::Power>});
  table.add({"int_abs"}, {.called = "abs",
                          .signature = "I I",
                          .is_magnitude = true,
                          .bounds = narrow_magnitude,
                          .is_total = always_total,
                          .gecode = post_through_registry,
                          .determines = Determines::Last,
                          .solver = [](const Modelling& m) {
                            m.add(kinds::AbsoluteValue{m.view(0), m.view(1)});
                          }});
  table.add({"int_max"}, extremum_row(false, true));
  table.add({"int_min"}, extremum_row(false, false));
  table.add({"array_int_maximum"}, extremum_row(true, true));
  table.add({"array_int_minimum"}, extremum_row(true, false));
  table.add({"maximum_arg_int_offset"}, arg_extremum_row(false, true));
  table.add({"minimum_arg_int_offset"}, arg_extremum_row(false, false));
  table.add({"maximum_arg_bool_offset"}, arg_extremum_row(true, true));
  table.add({"minimum_arg_bool_offset"}, arg_extremum_row(true, false));
}

}  // namespace utvpi::detail::flatzinc
