#include "flatzinc/solution.hpp"

#include <array>
#include <charconv>

namespace utvpi::detail::flatzinc {

bool is_float(const Model& model, Value value) {
  return value.is_variable() ? model.variables[value.number].type == Variable::Type::Float
                             : value.kind == Value::Kind::Float;
}

Number number_in(const Model& model, const Solution& solution, Value value) {
  if (is_float(model, value)) {
    return value.is_variable() ? solution.floats.at(value.number) : model.floats[value.number];
  }
  return value.is_variable() ? solution.integers[value.number] : model.integer(value);
}

std::string format_number(Number number) {
  if (const Integer* integer = std::get_if<Integer>(&number)) return std::to_string(*integer);
  const double value = as_double(number);
  std::array<char, 32> digits{};
  std::string text(digits.data(), std::to_chars(digits.begin(), digits.end(), value == 0 ? 0.0 : value).ptr);
  if (text.find_first_of(".e") == std::string::npos) text += ".0";
  return text;
}

std::string format_wide(Wide number) {
  if (number < 0) return '-' + format_wide(-number);
  return (number < 10 ? "" : format_wide(number / 10)) + static_cast<char>('0' + number % 10);
}

}  // namespace utvpi::detail::flatzinc
