#include "tests/predicates/oracle.hpp"

namespace utvpi::detail::flatzinc::test {
namespace {

template <typename Compare>
void compare(Oracle& oracle, const std::string& name, Compare test) {
  oracle.of["int_" + name] =
      oracle.of["bool_" + name] = [=](Args a) { return test(a[0].number, a[1].number); };
  oracle.of["int_lin_" + name] = oracle.of["bool_lin_" + name] = [=](Args a) {
    return test(dot(a[0].numbers, a[1].numbers), a[2].number);
  };
}

std::optional<std::string> unit_coefficient(int position, Dice& dice) {
  if (position != 0 && position != 2) return std::nullopt;
  return std::to_string(dice.between(-1, 1));
}

const Family comparisons([](Oracle& oracle) {
  compare(oracle, "eq", std::equal_to<>());
  compare(oracle, "ne", std::not_equal_to<>());
  compare(oracle, "le", std::less_equal<>());
  compare(oracle, "lt", std::less<>());
  compare(oracle, "ge", std::greater_equal<>());
  compare(oracle, "gt", std::greater<>());
  oracle.function("int_plus", std::plus<>());
  oracle.function("int_minus", std::minus<>());
  oracle.of["int_negate"] = [](Args a) { return -a[0].number == a[1].number; };
  oracle.of["utvpi_le"] = [](Args a) {
    return a[0].number * a[1].number + a[2].number * a[3].number <= a[4].number;
  };
  oracle.of["utvpi_le_all"] = [](Args a) {
    return for_all(length(a[0].numbers), [&](Whole i) {
      return a[0].numbers[i] * a[1].numbers[i] + a[2].numbers[i] * a[3].numbers[i] <= a[4].numbers[i];
    });
  };
  oracle.hints["utvpi_le"] = oracle.hints["utvpi_le_all"] = {.constant = unit_coefficient};
});

}  // namespace
}  // namespace utvpi::detail::flatzinc::test
