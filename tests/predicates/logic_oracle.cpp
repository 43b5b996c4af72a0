#include "tests/predicates/oracle.hpp"

namespace utvpi::detail::flatzinc::test {
namespace {

const Family logic([](Oracle& oracle) {
  oracle.function("bool_and", std::bit_and<>());
  oracle.function("bool_or", std::bit_or<>());
  oracle.function("bool_xor", std::bit_xor<>());
  oracle.function("bool_left_imp", std::greater_equal<>());
  oracle.function("bool_right_imp", std::less_equal<>());
  oracle.of["bool2int"] = [](Args a) { return a[0].number == a[1].number; };
  oracle.of["bool_not"] = [](Args a) { return a[0].number != a[1].number; };
  oracle.of["assume"] = [](Args a) { return occurrences(a[0].numbers, 0) == 0; };
  oracle.of["array_bool_and"] = [](Args a) {
    return (occurrences(a[0].numbers, 0) == 0) == (a[1].number != 0);
  };
  oracle.of["utvpi_all_if"] = [](Args a) { return a[1].number == 0 || occurrences(a[0].numbers, 0) == 0; };
  oracle.of["array_bool_or"] = [](Args a) {
    return (occurrences(a[0].numbers, 1) > 0) == (a[1].number != 0);
  };
  oracle.of["array_bool_xor"] = [](Args a) { return occurrences(a[0].numbers, 1) % 2 == a[1].number; };
  oracle.of["bool_clause"] = [](Args a) {
    return occurrences(a[0].numbers, 1) + occurrences(a[1].numbers, 0) > 0;
  };
});

}  // namespace
}  // namespace utvpi::detail::flatzinc::test
