#include "flatzinc/solution.hpp"

#include <array>
#include <charconv>
#include <stdexcept>

namespace utvpi::detail::flatzinc {
namespace {

template <class Number>
void append_number(std::string& text, Number value) {
  std::array<char, 32> digits;
  text.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr);
}

void append_range(std::string& text, Range range) {
  append_number(text, range.min);
  text += "..";
  append_number(text, range.max);
}

void append_set(std::string& text, const Ranges& set) {
  if (set.size() == 1) return append_range(text, set.front());
  text += '{';
  for (const Range range : set) {
    for (int member = range.min; member <= range.max; ++member) {
      if (text.back() != '{') text += ", ";
      append_number(text, member);
    }
  }
  text += '}';
}

void append_variable(std::string& text, const Model& model, const Solution& solution, int variable) {
  switch (model.variables[variable].type) {
    case Variable::Type::Bool:
      text += solution.integers[variable] != 0 ? "true" : "false";
      return;
    case Variable::Type::Int:
      return append_number(text, solution.integers[variable]);
    case Variable::Type::Float:
      text += format_float(solution.floats.at(variable));
      return;
    case Variable::Type::Set:
      return append_set(text, solution.sets.at(variable));
  }
}

void append_scalar(std::string& text, const Model& model, const Solution& solution, Value value) {
  switch (value.kind) {
    case Value::Kind::Variable:
      return append_variable(text, model, solution, value.number);
    case Value::Kind::Bool:
      text += value.number != 0 ? "true" : "false";
      return;
    case Value::Kind::Int:
      return append_number(text, value.number);
    case Value::Kind::Float:
      text += format_float(model.floats[value.number]);
      return;
    case Value::Kind::Set:
      return append_set(text, model.sets[value.number]);
    default:
      throw std::logic_error("an output is not a value");
  }
}

void append_array(std::string& text, const Model& model, const Solution& solution, const Output& output) {
  text += "array";
  append_number(text, output.index_sets.size());
  text += "d(";
  for (const Range index_set : output.index_sets) {
    append_range(text, index_set);
    text += ", ";
  }
  text += '[';
  for (const Value item : model.items(output.value)) {
    if (text.back() != '[') text += ", ";
    append_scalar(text, model, solution, item);
  }
  text += "])";
}

}  // namespace

bool is_float(const Model& model, Value value) {
  return value.is_variable() ? model.variables[value.number].type == Variable::Type::Float
                             : value.kind == Value::Kind::Float;
}

double number_in(const Model& model, const Solution& solution, Value value) {
  if (is_float(model, value)) {
    return value.is_variable() ? solution.floats.at(value.number) : model.floats[value.number];
  }
  return value.is_variable() ? solution.integers[value.number] : value.number;
}

std::string format_float(double value) {
  std::string text;
  append_number(text, value == 0 ? 0.0 : value);
  if (text.find_first_of(".e") == std::string::npos) text += ".0";
  return text;
}

std::string format_solution(const Model& model, const Solution& solution) {
  std::string text;
  for (const Output& output : model.outputs) {
    text.append(output.name).append(" = ");
    if (output.value.kind == Value::Kind::Array) {
      append_array(text, model, solution, output);
    } else {
      append_scalar(text, model, solution, output.value);
    }
    text += ";\n";
  }
  return text;
}

}  // namespace utvpi::detail::flatzinc
