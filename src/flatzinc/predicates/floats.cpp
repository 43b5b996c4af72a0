// The constraints on floats.
#include <algorithm>
#include <cmath>
#include <functional>

#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/table.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// A result that has been rounded counts as equal to one this near, relative to their size.
constexpr double kRoundingError = 1e-9;

bool is_near(double computed, double given) {
  return std::abs(computed - given) <= kRoundingError * std::max(1.0, std::abs(given));
}

template <class Compare>
void add_float_comparison(PredicateTable& table, const std::string& suffix, Comparison comparison) {
  const Predicate pair{.called = "a comparison of floats",
                       .signature = "F F",
                       .meaning = [](const Evaluation& e) { return Compare()(e.real(0), e.real(1)); },
                       .float_comparison = comparison,
                       .gecode = post_float_comparison};
  const Predicate sum{.called = "a linear constraint on floats",
                      .signature = "f= F= f",
                      .meaning =
                          [](const Evaluation& e) {
                            double total = 0;
                            for (int i = 0; i < e.size(0); ++i)
                              total += e.real(e.items(0)[i]) * e.real(e.items(1)[i]);
                            return Compare()(total, e.real(2));
                          },
                      .float_comparison = comparison,
                      .gecode = post_float_comparison};
  table.add({"float_" + suffix}, pair);
  table.add_controlled("float_" + suffix + "_reif", Mode::Equivalent, pair);
  table.add({"float_lin_" + suffix}, sum);
  table.add_controlled("float_lin_" + suffix + "_reif", Mode::Equivalent, sum);
}

Predicate unary_row(std::string_view called, double (*function)(double), const Poster& poster) {
  return {.called = called,
          .signature = "F F",
          .meaning = [function](const Evaluation& e) { return is_near(function(e.real(0)), e.real(1)); },
          .gecode = poster};
}

Predicate binary_row(std::string_view called, const std::function<double(double, double)>& function,
                     const Poster& poster) {
  return {.called = called,
          .signature = "F F F",
          .meaning =
              [function](const Evaluation& e) { return is_near(function(e.real(0), e.real(1)), e.real(2)); },
          .gecode = poster};
}

Predicate float_extremum_row(bool greatest) {
  return {.called = greatest ? "max" : "min",
          .signature = "F F*",
          .meaning =
              [greatest](const Evaluation& e) {
                const auto x = e.items(1);
                const auto worse = [&](Value a, Value b) {
                  return greatest ? e.real(a) < e.real(b) : e.real(a) > e.real(b);
                };
                return !x.empty() && e.real(*std::max_element(x.begin(), x.end(), worse)) == e.real(0);
              },
          .gecode = float_extremum_poster(greatest)};
}

bool is_float_element(const Evaluation& e) {
  return e.has_position(1, e.number(0) - 1) && e.real(e.items(1)[e.number(0) - 1]) == e.real(2);
}

}  // namespace

void add_floats(PredicateTable& table) {
  add_float_comparison<std::equal_to<>>(table, "eq", Comparison::Equal);
  add_float_comparison<std::not_equal_to<>>(table, "ne", Comparison::Unequal);
  add_float_comparison<std::less_equal<>>(table, "le", Comparison::AtMost);
  add_float_comparison<std::less<>>(table, "lt", Comparison::Below);
  table.add({"int2float"},
            {.called = "int2float",
             .signature = "I F",
             .meaning = [](const Evaluation& e) { return static_cast<double>(e.number(0)) == e.real(1); },
             .gecode = post_integer_as_float,
             .gecode_takes_wide = true});
  table.add({"float_plus"}, binary_row("a sum of floats", std::plus<>(), post_float_sum));
  table.add({"float_times"},
            binary_row("a product of floats", std::multiplies<>(), post_float_multiplication));
  table.add({"float_div"}, binary_row(
                               "a quotient of floats",
                               [](double x, double y) { return y == 0 ? NAN : x / y; }, post_float_quotient));
  table.add({"float_min"},
            binary_row(
                "min", [](double x, double y) { return std::min(x, y); }, float_extremum_poster(false)));
  table.add({"float_max"},
            binary_row(
                "max", [](double x, double y) { return std::max(x, y); }, float_extremum_poster(true)));
  table.add({"float_abs"}, unary_row("abs", std::fabs, post_float_magnitude));
  table.add({"float_sqrt"}, unary_row("sqrt", std::sqrt, post_float_root));
  table.add({"float_exp"}, unary_row("exp", std::exp, float_function_poster(FloatFunction::Exp)));
  table.add({"float_ln"}, unary_row("ln", std::log, float_function_poster(FloatFunction::Ln)));
  table.add({"float_log2"}, unary_row("log2", std::log2, float_function_poster(FloatFunction::Log2)));
  table.add({"float_log10"}, unary_row("log10", std::log10, float_function_poster(FloatFunction::Log10)));
  table.add({"float_sin"}, unary_row("sin", std::sin, float_function_poster(FloatFunction::Sin)));
  table.add({"float_cos"}, unary_row("cos", std::cos, float_function_poster(FloatFunction::Cos)));
  table.add({"float_tan"}, unary_row("tan", std::tan, float_function_poster(FloatFunction::Tan)));
  table.add({"float_asin"}, unary_row("asin", std::asin, float_function_poster(FloatFunction::Asin)));
  table.add({"float_acos"}, unary_row("acos", std::acos, float_function_poster(FloatFunction::Acos)));
  table.add({"float_atan"}, unary_row("atan", std::atan, float_function_poster(FloatFunction::Atan)));
  table.add({"array_float_minimum"}, float_extremum_row(false));
  table.add({"array_float_maximum"}, float_extremum_row(true));
  table.add({"array_float_element", "array_var_float_element"}, {.called = "an array access",
                                                                 .signature = "I F* F",
                                                                 .meaning = is_float_element,
                                                                 .gecode = post_float_element});
}

}  // namespace utvpi::detail::flatzinc
