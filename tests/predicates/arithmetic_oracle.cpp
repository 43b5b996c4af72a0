#include "tests/predicates/oracle.hpp"

namespace utvpi::detail::flatzinc::test {
namespace {

Whole magnitude(Whole x) { return x < 0 ? -x : x; }

bool is_power(Whole base, Whole exponent, Whole result) {
  if (exponent < 0 && base == 0) return false;
  if (magnitude(base) <= 1) return result == (exponent == 0 ? 1 : exponent % 2 == 0 ? base * base : base);
  if (exponent < 0) return result == 0;
  Whole power = 1;
  for (Whole i = 0; i < exponent && magnitude(power) <= magnitude(result); ++i) power *= base;
  return power == result;
}

const Family arithmetic([](Oracle& oracle) {
  oracle.function("int_times", std::multiplies<>());
  oracle.function("int_min", [](Whole x, Whole y) { return std::min(x, y); });
  oracle.function("int_max", [](Whole x, Whole y) { return std::max(x, y); });
  oracle.of["int_div"] = [](Args a) { return a[1].number != 0 && a[0].number / a[1].number == a[2].number; };
  oracle.of["int_mod"] = [](Args a) { return a[1].number != 0 && a[0].number % a[1].number == a[2].number; };
  oracle.of["int_pow"] = [](Args a) { return is_power(a[0].number, a[1].number, a[2].number); };
  oracle.of["int_abs"] = [](Args a) { return magnitude(a[0].number) == a[1].number; };
  oracle.of["array_int_minimum"] = [](Args a) {
    return !a[1].numbers.empty() && *set_of(a[1].numbers).begin() == a[0].number;
  };
  oracle.of["array_int_maximum"] = [](Args a) {
    return !a[1].numbers.empty() && *set_of(a[1].numbers).rbegin() == a[0].number;
  };
  for (const std::string type : {"int", "bool"}) {
    oracle.of["minimum_arg_" + type + "_offset"] = [](Args a) {
      const Wholes& x = a[0].numbers;
      return !x.empty() && std::min_element(x.begin(), x.end()) - x.begin() == a[2].number - a[1].number;
    };
    oracle.of["maximum_arg_" + type + "_offset"] = [](Args a) {
      const Wholes& x = a[0].numbers;
      return !x.empty() && std::max_element(x.begin(), x.end()) - x.begin() == a[2].number - a[1].number;
    };
  }
});

}  // namespace
}  // namespace utvpi::detail::flatzinc::test
