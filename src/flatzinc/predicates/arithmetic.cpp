// The integer functions that are not linear: products, quotients, powers, and extremes.
#include <algorithm>
#include <cstdlib>

#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/table.hpp"

namespace utvpi::detail::flatzinc {
namespace {

bool is_product(const Evaluation& e) { return Int128{e.number(0)} * e.number(1) == e.number(2); }
bool is_quotient(const Evaluation& e) { return e.number(1) != 0 && e.number(0) / e.number(1) == e.number(2); }
bool is_remainder(const Evaluation& e) {
  return e.number(1) != 0 && e.number(0) % e.number(1) == e.number(2);
}

// As in MiniZinc, a negative exponent gives 1 div base ^ -exponent.
bool is_power(const Evaluation& e) {
  const Integer base = e.number(0);
  Integer exponent = e.number(1);
  if (exponent < 0 && std::abs(base) != 1) return base != 0 && e.number(2) == 0;
  if (exponent != 0 && std::abs(base) <= 1) exponent = exponent % 2 == 0 ? 2 : 1;
  Integer power = 1;
  for (; exponent > 0; --exponent) {
    if (__builtin_mul_overflow(power, base, &power)) return false;
  }
  return power == e.number(2);
}

/// The position of the first greatest or least of some values.
Integer extreme_position(const Evaluation& e, std::span<const Value> values, bool greatest) {
  const auto worse = [&](Value a, Value b) {
    return greatest ? e.number(a) < e.number(b) : e.number(a) > e.number(b);
  };
  return std::max_element(values.begin(), values.end(), worse) - values.begin();
}

/// The arguments of max or min.
struct Extremum {
  Value result;
  std::span<const Value> operands;
};

Extremum extremum_of(const Arguments& a) {
  return a[1].kind == Value::Kind::Array ? Extremum{a[0], a.items(1)} : Extremum{a[2], a.all().first(2)};
}

Predicate extremum_row(const char* signature, bool greatest) {
  return {
      .called = greatest ? "max" : "min", .signature = signature, .meaning = [greatest](const Evaluation& e) {
        const auto [result, operands] = extremum_of(e);
        return !operands.empty() &&
               e.number(operands[extreme_position(e, operands, greatest)]) == e.number(result);
      }};
}

Predicate extreme_position_row(bool boolean, bool greatest) {
  return {.called = greatest ? "arg_max" : "arg_min",
          .signature = boolean ? "B* i I" : "I* i I",
          .meaning = [greatest](const Evaluation& e) {
            return e.size(0) > 0 && extreme_position(e, e.items(0), greatest) == e.number(2) - e.number(1);
          }};
}

}  // namespace

void add_arithmetic(PredicateTable& table) {
  table.add({"int_times"}, {.called = "a product", .signature = "I I I", .meaning = is_product});
  table.add({"int_div"}, {.called = "div", .signature = "I I I", .meaning = is_quotient});
  table.add({"int_mod"}, {.called = "mod", .signature = "I I I", .meaning = is_remainder});
  table.add({"int_pow"}, {.called = "pow", .signature = "I I I", .meaning = is_power});
  table.add({"int_abs"}, {.called = "abs", .signature = "I I", .meaning = [](const Evaluation& e) {
                            return std::abs(e.number(0)) == e.number(1);
                          }});
  table.add({"int_max"}, extremum_row("I I I", true));
  table.add({"int_min"}, extremum_row("I I I", false));
  table.add({"array_int_maximum"}, extremum_row("I I*", true));
  table.add({"array_int_minimum"}, extremum_row("I I*", false));
  table.add({"maximum_arg_int_offset"}, extreme_position_row(false, true));
  table.add({"minimum_arg_int_offset"}, extreme_position_row(false, false));
  table.add({"maximum_arg_bool_offset"}, extreme_position_row(true, true));
  table.add({"minimum_arg_bool_offset"}, extreme_position_row(true, false));
}

}  // namespace utvpi::detail::flatzinc
