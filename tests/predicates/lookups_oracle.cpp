#include "tests/predicates/oracle.hpp"

namespace utvpi::detail::flatzinc::test {
namespace {

bool is_row(Args a) {
  const Wholes& x = a[0].numbers;
  return x.empty() || !for_all(length(a[1].numbers) / length(x), [&](Whole row) {
           return !std::equal(x.begin(), x.end(), a[1].numbers.begin() + row * length(x));
         });
}

bool is_accepted(const Wholes& word, Whole least, Whole greatest, const Wholes& next, Whole state,
                 const Set& accepting) {
  for (const Whole symbol : word) {
    if (state == 0 || !within(symbol, least, greatest)) return false;
    state = next[(state - 1) * (greatest - least + 1) + symbol - least];
  }
  return accepting.contains(state);
}

bool is_cell(Args a) {
  auto cell = a[2].numbers.begin();
  for (const Whole row : a[3].members) {
    for (const Whole column : a[4].members) {
      if (row == a[0].number && column == a[1].number) return *cell == a[5].number;
      ++cell;
    }
  }
  return false;
}

std::optional<std::string> two_rows_of_three(int position, Dice& dice) {
  if (position != 3 && position != 4) return std::nullopt;
  const int first = dice.between(-1, 2);
  return std::to_string(first) + ".." + std::to_string(first + position - 2);
}

std::optional<int> whole_rows(int position, int width, Dice& dice) {
  return position == 0 ? width : width * dice.between(0, 12);
}

std::optional<std::string> three_states_and_symbols(int position, Dice& dice) {
  if (position == 0) return std::nullopt;
  if (position < 5) return std::to_string(position <= 2 ? 3 : dice.between(position == 3 ? 0 : 1, 3));
  return std::vector{"{}", "{1}", "{2}", "{3}", "{1,2}", "{1,3}", "{2,3}"}.at(dice.between(0, 6));
}

// The reader refuses the calls whose symbols are not three.
std::optional<std::string> three_symbols_from_anywhere(int position, Dice& dice) {
  if (position == 2) return std::to_string(dice.between(-1, 0));
  if (position == 3) return std::to_string(dice.between(1, 2));
  return three_states_and_symbols(position < 2 ? position : position - 1, dice);
}

const Family lookups([](Oracle& oracle) {
  oracle.of["array_int_element"] = oracle.of["array_var_int_element"] = oracle.of["array_bool_element"] =
      oracle.of["array_var_bool_element"] = [](Args a) {
        return within(a[0].number, 1, length(a[1].numbers)) && a[1].numbers[a[0].number - 1] == a[2].number;
      };
  oracle.of["int_element"] = oracle.of["var_int_element"] = oracle.of["bool_element"] =
      oracle.of["var_bool_element"] = [](Args a) {
        const Whole position = a[0].number - a[1].number;
        return within(position, 0, length(a[2].numbers) - 1) && a[2].numbers[position] == a[3].number;
      };
  oracle.of["int_element2d"] = oracle.of["bool_element2d"] = is_cell;
  oracle.hints["int_element2d"] =
      oracle.hints["bool_element2d"] = {two_rows_of_three, [](int, int, Dice&) { return 6; }};
  oracle.of["member_int"] =
      oracle.of["member_bool"] = [](Args a) { return occurrences(a[0].numbers, a[1].number) > 0; };
  oracle.of["table_int"] = oracle.of["table_bool"] = is_row;
  oracle.hints["table_int"] = oracle.hints["table_bool"] = {.length = whole_rows};
  oracle.of["regular_set"] = [](Args a) {
    return is_accepted(a[0].numbers, a[2].number, a[3].number, a[4].numbers, a[5].number, a[6].members);
  };
  oracle.hints["regular_set"] = {three_symbols_from_anywhere,
                                 [](int position, int length, Dice&) { return position == 4 ? 9 : length; }};
  oracle.of["regular"] = [](Args a) {
    return is_accepted(a[0].numbers, 1, a[2].number, a[3].numbers, a[4].number, a[5].members);
  };
  oracle.hints["regular"] = {three_states_and_symbols,
                             [](int position, int length, Dice&) { return position == 3 ? 9 : length; }};
});

}  // namespace
}  // namespace utvpi::detail::flatzinc::test
