// The constraints on floats.
#include <algorithm>
#include <cmath>
#include <functional>

#include "flatzinc/predicates/float_ranges.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/gecode/rounding.hpp"
#include "flatzinc/predicates/table.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// A relation that allows a tie holds up to rounding. One that does not must hold on the values as they are.
template <class Compare>
bool compares(const Evaluation& e, const FloatSum& sum) {
  const auto allows = [&](int sign) { return Compare()(sign, 0) != e.is_denied(); };
  bool holds = allows(0) && sum.is_near_zero();
  for (const int sign : {-1, 1}) holds = holds || (allows(sign) && sum.has_sign(sign));
  return holds != e.is_denied();
}

FloatSum float_terms(const Evaluation& e, std::initializer_list<double> coefficients) {
  FloatSum sum;
  for (int i = 0; const double coefficient : coefficients) {
    sum.add(coefficient, e.real(i), e[i].is_variable());
    ++i;
  }
  return sum;
}

template <class Compare>
void add_float_comparison(PredicateTable& table, const std::string& suffix, Comparison comparison) {
  const Predicate pair{.called = "a comparison of floats",
                       .signature = "F F",
                       .meaning =
                           [](const Evaluation& e) {
                             return compares<Compare>(e, float_terms(e, {1, -1}));
                           },
                       .float_comparison = comparison,
                       .gecode = float_comparison_poster()};
  const Predicate sum{.called = "a linear constraint on floats",
                      .signature = "f= F= f",
                      .meaning =
                          [](const Evaluation& e) {
                            FloatSum total;
                            for (int i = 0; i < e.size(0); ++i) {
                              const Value term = e.items(1)[i];
                              total.add(e.real(e.items(0)[i]), e.real(term), term.is_variable());
                            }
                            total.add(-1, e.real(2), false);
                            return compares<Compare>(e, total);
                          },
                      .float_comparison = comparison,
                      .gecode = float_comparison_poster()};
  table.add({"float_" + suffix}, pair);
  table.add_controlled("float_" + suffix + "_reif", Mode::Equivalent, pair);
  table.add({"float_lin_" + suffix}, sum);
  table.add_controlled("float_lin_" + suffix + "_reif", Mode::Equivalent, sum);
}

Predicate monotone_row(std::string_view called, FloatMap map, const Poster& poster) {
  return {
      .called = called,
      .signature = "F F",
      .meaning =
          [map](const Evaluation& e) {
            const FloatInterval x = blurred(e, e[0]);
            const double low = std::max(x.min, map.min);
            const double high = std::min(x.max, map.max);
            return low <= high && admits(FloatInterval::around({map.apply(low), map.apply(high)}), e.real(1));
          },
      .float_operation = FloatOperation::Function,
      .float_map = map,
      .gecode = poster};
}

// Sine, cosine and tangent. Far from 0, a value's range is too wide to judge by its ends.
Predicate periodic_row(std::string_view called, long double (*function)(long double), FloatFunction kind) {
  const FloatMap map{.precise = function,
                     .slope = 0,
                     .has_pole = kind == FloatFunction::Tan,
                     .quarters_to_peak = kind == FloatFunction::Cos ? 0 : 1};
  return {.called = called,
          .signature = "F F",
          .meaning =
              [map](const Evaluation& e) {
                constexpr double kWidest = 1e-5;
                const FloatInterval x = blurred(e, e[0]);
                if (x.max - x.min > kWidest) return map.has_pole || admits({-1, 1}, e.real(1));
                const double low = map.apply(x.min);
                const double high = map.apply(x.max);
                if (map.has_pole && low > high + 1)
                  return admits({low, kInfinity}, e.real(1)) || admits({-kInfinity, high}, e.real(1));
                return admits(FloatInterval::around({low, high}), e.real(1));
              },
          .float_operation = FloatOperation::Function,
          .float_map = map,
          .gecode = float_function_poster(kind)};
}

Predicate binary_row(std::string_view called, FloatOperation operation, bool (*meaning)(const Evaluation&),
                     const Poster& poster) {
  return {.called = called,
          .signature = "F F F",
          .meaning = meaning,
          .float_operation = operation,
          .gecode = poster};
}

bool is_float_sum(const Evaluation& e) { return float_terms(e, {1, 1, -1}).is_near_zero(); }

bool is_float_product(const Evaluation& e) { return admits(blurred_product(e, e[0], e[1]), e.real(2)); }

bool is_float_quotient(const Evaluation& e) {
  return (e[1].is_variable() || e.real(1) != 0) && admits(blurred_product(e, e[1], e[2]), e.real(0));
}

bool is_near(double computed, double given) { return admits({computed, computed}, given); }

Predicate float_extremum_row(bool greatest) {
  return {.called = greatest ? "max" : "min",
          .signature = "F F*",
          .meaning =
              [greatest](const Evaluation& e) {
                const auto x = e.items(1);
                const auto worse = [&](Value a, Value b) {
                  return greatest ? e.real(a) < e.real(b) : e.real(a) > e.real(b);
                };
                return !x.empty() && is_near(e.real(*std::max_element(x.begin(), x.end(), worse)), e.real(0));
              },
          .float_operation = greatest ? FloatOperation::Maximum : FloatOperation::Minimum,
          .gecode = float_extremum_poster(greatest)};
}

bool is_float_element(const Evaluation& e) {
  return e.has_position(1, e.number(0) - 1) && is_near(e.real(e.items(1)[e.number(0) - 1]), e.real(2));
}

}  // namespace

void add_floats(PredicateTable& table) {
  using enum FloatOperation;
  add_float_comparison<std::equal_to<>>(table, "eq", Comparison::Equal);
  add_float_comparison<std::not_equal_to<>>(table, "ne", Comparison::Unequal);
  add_float_comparison<std::less_equal<>>(table, "le", Comparison::AtMost);
  add_float_comparison<std::less<>>(table, "lt", Comparison::Below);
  table.add(
      {"int2float"},
      {.called = "int2float",
       .signature = "I F",
       .meaning = [](const Evaluation& e) { return is_near(static_cast<double>(e.number(0)), e.real(1)); },
       .float_operation = FloatOperation::FromInteger,
       .gecode = post_integer_as_float,
       .gecode_takes_wide = true});
  table.add({"float_plus"}, binary_row("a sum of floats", Sum, is_float_sum, post_float_sum));
  table.add({"float_times"},
            binary_row("a product of floats", Product, is_float_product, post_float_multiplication));
  table.add({"float_div"},
            binary_row("a quotient of floats", Quotient, is_float_quotient, post_float_quotient));
  const auto is_least = [](const Evaluation& e) {
    return is_near(std::min(e.real(0), e.real(1)), e.real(2));
  };
  const auto is_most = [](const Evaluation& e) { return is_near(std::max(e.real(0), e.real(1)), e.real(2)); };
  table.add({"float_min"}, binary_row("min", Minimum, is_least, float_extremum_poster(false)));
  table.add({"float_max"}, binary_row("max", Maximum, is_most, float_extremum_poster(true)));
  Predicate magnitude = monotone_row("abs", {std::fabs}, post_float_magnitude);
  magnitude.float_operation = Magnitude;
  table.add({"float_abs"}, magnitude);
  table.add({"float_sqrt"}, monotone_row("sqrt", {.precise = std::sqrt, .min = 0}, post_float_root));
  const auto add_function = [&table](std::string_view name, FloatMap map, FloatFunction kind) {
    table.add({"float_" + std::string(name)}, monotone_row(name, map, float_function_poster(kind)));
  };
  add_function("exp", {std::exp}, FloatFunction::Exp);
  add_function("ln", {.precise = std::log, .min = 0, .has_pole = true}, FloatFunction::Ln);
  add_function("log2", {.precise = std::log2, .min = 0, .has_pole = true}, FloatFunction::Log2);
  add_function("log10", {.precise = std::log10, .min = 0, .has_pole = true}, FloatFunction::Log10);
  add_function("asin", {.precise = std::asin, .min = -1, .max = 1}, FloatFunction::Asin);
  add_function("acos", {.precise = std::acos, .slope = -1, .min = -1, .max = 1}, FloatFunction::Acos);
  add_function("atan", {std::atan}, FloatFunction::Atan);
  table.add({"float_sin"}, periodic_row("sin", std::sin, FloatFunction::Sin));
  table.add({"float_cos"}, periodic_row("cos", std::cos, FloatFunction::Cos));
  table.add({"float_tan"}, periodic_row("tan", std::tan, FloatFunction::Tan));
  table.add({"array_float_minimum"}, float_extremum_row(false));
  table.add({"array_float_maximum"}, float_extremum_row(true));
  table.add({"array_float_element", "array_var_float_element"}, {.called = "an array access",
                                                                 .signature = "I F* F",
                                                                 .meaning = is_float_element,
                                                                 .float_operation = Element,
                                                                 .gecode = post_float_element});
}

}  // namespace utvpi::detail::flatzinc
