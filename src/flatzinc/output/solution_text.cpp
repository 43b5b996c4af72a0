#include "flatzinc/output/solution_text.hpp"

#include <array>
#include <charconv>
#include <span>
#include <stdexcept>

#include "flatzinc/ranges.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr Integer kMostListedMembers = 1000;

void append_number(std::string& text, Integer value) {
  std::array<char, 32> digits;
  text.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr);
}

void append_range(std::string& text, Range range) {
  append_number(text, range.min);
  text += "..";
  append_number(text, range.max);
}

// A long chain of unions would overflow the stack of whoever parses it, so it is halved.
void append_union(std::string& text, std::span<const Range> ranges) {
  constexpr std::size_t kLongestChain = 16;
  if (ranges.size() > kLongestChain) {
    text += '(';
    append_union(text, ranges.first(ranges.size() / 2));
    text += ") union (";
    append_union(text, ranges.subspan(ranges.size() / 2));
    text += ')';
    return;
  }
  for (const Range& range : ranges) {
    if (&range != ranges.data()) text += " union ";
    append_range(text, range);
  }
}

void append_set(std::string& text, const Ranges& set) {
  constexpr Integer kMembersWorthARange = 4;
  if (set.size() == 1 ||
      member_count(set) > std::max(kMostListedMembers, kMembersWorthARange * std::ssize(set))) {
    return append_union(text, set);
  }
  text += '{';
  for (const Range range : set) {
    for (Integer member = range.min; member <= range.max; ++member) {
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
      text += format_number(solution.floats.at(variable));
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
      return append_number(text, model.integer(value));
    case Value::Kind::Float:
      text += format_number(model.floats[value.number]);
      return;
    case Value::Kind::Set:
      return append_set(text, model.sets[value.number]);
    default:
      throw std::logic_error("an output is not a value");
  }
}

void append_array(std::string& text, const Model& model, const Solution& solution, const Output& output) {
  text += "array";
  append_number(text, std::ssize(output.index_sets));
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

std::string format_solution(const Model& model, const Solution& solution, std::string_view statistics) {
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
  text.append(statistics).append("----------\n");
  return text;
}

}  // namespace utvpi::detail::flatzinc
