#include "flatzinc/predicates/gecode/float_functions.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "flatzinc/predicates/float_interval.hpp"
#include "flatzinc/predicates/gecode/float_comparison.hpp"
#include "flatzinc/predicates/gecode/rounding.hpp"

namespace utvpi::detail::flatzinc {
namespace {

using Gecode::Float::FloatView;

/// An interval that starts at the largest double and has no end stands for a value that overflowed.
FloatInterval finite_part(FloatInterval computed, FloatInterval allowed) {
  constexpr double kLargest = std::numeric_limits<double>::max();
  const auto [min, max] = computed;
  if ((min == kLargest && max == kInfinity) || (min == -kInfinity && max == -kLargest)) return {};
  return computed.within(allowed);
}

FloatInterval bounds_of(FloatView x) { return {x.min(), x.max()}; }

bool confine(Gecode::Space& home, FloatView x, FloatInterval bounds) {
  const FloatInterval kept = finite_part(bounds, bounds_of(x));
  return !kept.empty() && !Gecode::me_failed(x.eq(home, Gecode::FloatVal(kept.min, kept.max)));
}

FloatInterval products(FloatInterval x, FloatInterval y) {
  FloatInterval result;
  for (const double a : {x.min, x.max}) {
    for (const double b : {y.min, y.max}) result = result.joined({product_down(a, b), product_up(a, b)});
  }
  return result;
}

/// The values of `x` that some value of `y` multiplies into `z`.
FloatInterval factors(FloatInterval x, FloatInterval y, FloatInterval z) {
  if (y.holds(0) && z.holds(0)) return x;
  FloatInterval result;
  for (const double sign : {-1.0, 1.0}) {
    const double far = sign > 0 ? y.max : y.min;
    const double near = sign > 0 ? y.min : y.max;
    if (sign * far <= 0) continue;
    FloatInterval part;
    for (const double product : {z.min, z.max}) {
      part = part.joined({quotient_down(product, far), quotient_up(product, far)});
      const double endless = sign * std::copysign(kInfinity, product);
      part = part.joined(sign * near > 0
                             ? FloatInterval{quotient_down(product, near), quotient_up(product, near)}
                             : FloatInterval{endless, endless});
    }
    result = result.joined(finite_part(part, x));
  }
  return result;
}

long double value_of(FloatFunction function, long double x) {
  switch (function) {
    case FloatFunction::Exp:
      return std::exp(std::clamp(x, -800.0L, 800.0L));  // beyond doubles either way
    case FloatFunction::Ln:
      return std::log(x);
    case FloatFunction::Log2:
      return std::log2(x);
    case FloatFunction::Log10:
      return std::log10(x);
    case FloatFunction::Sin:
      return std::sin(x);
    case FloatFunction::Cos:
      return std::cos(x);
    case FloatFunction::Tan:
      return std::tan(x);
    case FloatFunction::Asin:
      return std::asin(x);
    case FloatFunction::Acos:
      return std::acos(x);
    default:
      return std::atan(x);
  }
}

/// Holds the exact value, given that the library errs by a few units in the last place of a long double.
FloatInterval enclosure(FloatFunction function, double x) {
  if (function == FloatFunction::Square) {
    // It must not underflow to 0, or the root of 0 could be a divisor.
    const double least = x == 0 ? 0 : std::numeric_limits<double>::denorm_min();
    return {std::max(least, product_down(x, x)), product_up(x, x)};
  }
  const long double value = value_of(function, x);
  if (std::isinf(value)) return {-kInfinity, -std::numeric_limits<double>::max()};  // a logarithm of 0
  const long double error = 8 * std::numeric_limits<long double>::epsilon() * std::abs(value);
  FloatInterval result{static_cast<double>(value - error), static_cast<double>(value + error)};
  if (result.min > value - error) result.min = next_down(result.min);
  if (result.max < value + error) result.max = next_up(result.max);
  return result;
}

/// The values in `y` that the function takes on `x`.
FloatInterval image(FloatFunction function, FloatInterval x, FloatInterval y) {
  const bool wave = function == FloatFunction::Sin || function == FloatFunction::Cos;
  if (wave) y = y.within({-1, 1});
  if (wave || function == FloatFunction::Tan) {
    // Less than pi holds at most one peak or pole, and twice pi holds every value.
    const double width = x.max - x.min;
    const double middle = x.min / 2 + x.max / 2;
    if (width > 7 || (width > 3 && (middle <= x.min || middle >= x.max))) return y;
    if (width > 3) return image(function, {x.min, middle}, y).joined(image(function, {middle, x.max}, y));
  }
  const FloatInterval first = enclosure(function, x.min);
  const FloatInterval last = enclosure(function, x.max);
  FloatInterval values = first.joined(last);
  if (function == FloatFunction::Square && x.holds(0)) values.min = 0;
  if (function == FloatFunction::Tan && (std::cos(x.min) > 0) != (std::cos(x.max) > 0)) {
    return y.within({first.min, kInfinity}).joined(y.within({-kInfinity, last.max}));
  }
  if (wave) {
    const auto slope = [function](double at) {
      return function == FloatFunction::Sin ? std::cos(at) : -std::sin(at);
    };
    if (slope(x.min) > 0 && slope(x.max) < 0) values.max = 1;
    if (slope(x.min) < 0 && slope(x.max) > 0) values.min = -1;
  }
  return finite_part(values, y);
}

/// Numbers the doubles in order.
std::int64_t rank_of(double x) {
  const auto magnitude = std::bit_cast<std::int64_t>(std::abs(x));
  return x < 0 ? -magnitude : magnitude;
}

double with_rank(std::int64_t rank) {
  return std::copysign(std::bit_cast<double>(std::abs(rank)), static_cast<double>(rank));
}

/// How far the end `from` can move towards `to` without passing a solution. It needs no inverse function.
double shave(FloatFunction function, double from, double to, FloatInterval y) {
  const auto solvable_up_to = [&](double end) {
    return !image(function, {std::min(from, end), std::max(from, end)}, y).empty();
  };
  if (solvable_up_to(from)) return from;
  std::int64_t barren = rank_of(from);
  std::int64_t solvable = rank_of(to);
  for (std::int64_t middle = std::midpoint(barren, solvable); middle != barren;
       middle = std::midpoint(barren, solvable)) {
    (solvable_up_to(with_rank(middle)) ? solvable : barren) = middle;
  }
  return with_rank(barren);
}

class FunctionPropagator final : public Gecode::BinaryPropagator<FloatView, Gecode::Float::PC_FLOAT_BND> {
 public:
  FunctionPropagator(Gecode::Space& home, FloatFunction function, FloatView x, FloatView y)
      : BinaryPropagator(home, x, y), function_(function) {}

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) FunctionPropagator(home, *this); }
  std::size_t dispose(Gecode::Space& home) override {
    BinaryPropagator::dispose(home);
    return sizeof(*this);
  }

  Gecode::ExecStatus propagate(Gecode::Space& home, const Gecode::ModEventDelta& /*delta*/) override {
    if (!confine(home, x1, image(function_, bounds_of(x0), bounds_of(x1)))) return Gecode::ES_FAILED;
    if (x0.assigned()) return Gecode::ES_NOFIX;
    const double least = shave(function_, x0.min(), x0.max(), bounds_of(x1));
    const double greatest = shave(function_, x0.max(), least, bounds_of(x1));
    return confine(home, x0, {least, greatest}) ? Gecode::ES_NOFIX : Gecode::ES_FAILED;
  }

 private:
  FunctionPropagator(Gecode::Space& home, FunctionPropagator& other)
      : BinaryPropagator(home, other), function_(other.function_) {}

  FloatFunction function_;
};

class ProductPropagator final : public Gecode::TernaryPropagator<FloatView, Gecode::Float::PC_FLOAT_BND> {
 public:
  ProductPropagator(Gecode::Space& home, FloatView x, FloatView y, FloatView z)
      : TernaryPropagator(home, x, y, z) {}

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) ProductPropagator(home, *this); }

  Gecode::ExecStatus propagate(Gecode::Space& home, const Gecode::ModEventDelta& /*delta*/) override {
    const auto divide = [&](FloatView x, FloatView y) {
      return x.assigned() || confine(home, x, factors(bounds_of(x), bounds_of(y), bounds_of(x2)));
    };
    const bool consistent =
        confine(home, x2, products(bounds_of(x0), bounds_of(x1))) && divide(x0, x1) && divide(x1, x0);
    return consistent ? Gecode::ES_NOFIX : Gecode::ES_FAILED;
  }

 private:
  ProductPropagator(Gecode::Space& home, ProductPropagator& other) : TernaryPropagator(home, other) {}
};

}  // namespace

void post_float_function(Gecode::Space& home, FloatFunction function, const Gecode::FloatVar& x,
                         const Gecode::FloatVar& y) {
  FloatInterval domain{-kInfinity, kInfinity};
  if (function == FloatFunction::Asin || function == FloatFunction::Acos) domain = {-1, 1};
  if (function == FloatFunction::Ln || function == FloatFunction::Log2 || function == FloatFunction::Log10) {
    domain.min = 0;
    post_comparison(home, {{{1, x}}, FloatRelation::Above, 0});
  }
  if (home.failed() || !confine(home, x, domain)) return home.fail();
  // An assigned variable cannot shrink, though one of its two values may lie outside the domain.
  const FloatInterval defined = domain.within(bounds_of(x));
  const Gecode::FloatVar argument = x.assigned() ? Gecode::FloatVar(home, defined.min, defined.max) : x;
  new (home) FunctionPropagator(home, function, argument, y);
}

void post_float_product(Gecode::Space& home, const Gecode::FloatVar& x, const Gecode::FloatVar& y,
                        const Gecode::FloatVar& z) {
  if (x.varimp() == y.varimp()) return post_float_function(home, FloatFunction::Square, x, z);
  if (!home.failed()) new (home) ProductPropagator(home, x, y, z);
}

}  // namespace utvpi::detail::flatzinc
