#include "tests/predicates/oracle.hpp"

namespace utvpi::detail::flatzinc::test {
namespace {

bool is_row(Args a) {
  const Wholes& x = a[0].numbers;
  return x.empty() || !for_all(length(a[1].numbers) / length(x), [&](Whole row) {
           return !std::equal(x.begin(), x.end(), a[1].numbers.begin() + row * length(x));
         });
}

bool is_accepted(Args a) {
  Whole state = a[4].number;
  for (const Whole symbol : a[0].numbers) {
    if (state == 0 || !within(symbol, 1, a[2].number)) return false;
    state = a[3].numbers[(state - 1) * a[2].number + symbol - 1];
  }
  return a[5].members.contains(state);
}

std::optional<int> whole_rows(int position, int width, Dice& dice) {
  return position == 0 ? width : width * dice.between(0, 12);
}

std::optional<std::string> three_states_and_symbols(int position, Dice& dice) {
  if (position == 0) return std::nullopt;
  if (position < 5) return std::to_string(position <= 2 ? 3 : dice.between(position == 3 ? 0 : 1, 3));
  return std::vector{"{}", "{1}", "{2}", "{3}", "{1,2}", "{1,3}", "{2,3}"}.at(dice.between(0, 6));
}

const Family lookups([](Oracle& oracle) {
  oracle.of["array_int_element"] = oracle.of["array_var_int_element"] = oracle.of["array_bool_element"] =
      oracle.of["array_var_bool_element"] = [](Args a) {
        return within(a[0].number, 1, length(a[1].numbers)) && a[1].numbers[a[0].number - 1] == a[2].number;
      };
  oracle.of["member_int"] =
      oracle.of["member_bool"] = [](Args a) { return occurrences(a[0].numbers, a[1].number) > 0; };
  oracle.of["table_int"] = oracle.of["table_bool"] = is_row;
  oracle.hints["table_int"] = oracle.hints["table_bool"] = {.length = whole_rows};
  oracle.of["regular"] = is_accepted;
  oracle.hints["regular"] = {three_states_and_symbols,
                             [](int position, int length, Dice&) { return position == 3 ? 9 : length; }};
});

}  // namespace
}  // namespace utvpi::detail::flatzinc::test
