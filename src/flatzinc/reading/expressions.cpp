#include "flatzinc/reading/expressions.hpp"

#include <string>
#include <utility>

#include "flatzinc/input_error.hpp"
#include "flatzinc/reading/limits.hpp"
#include "flatzinc/reading/number_sets.hpp"

namespace utvpi::detail::flatzinc {

TypeSet ExpressionParser::element_type(Value value) const {
  switch (value.kind) {
    case Value::Kind::Bool:
      return literal_of(Variable::Type::Bool);
    case Value::Kind::Int:
      return literal_of(Variable::Type::Int);
    case Value::Kind::Float:
      return literal_of(Variable::Type::Float);
    case Value::Kind::Set:
      return literal_of(Variable::Type::Set);
    case Value::Kind::Variable:
      return variable_types_[value.number];
    case Value::Kind::Large:
      return kLargeType;
    default:
      return kOtherType;
  }
}

Value ExpressionParser::add_variable(Variable variable) {
  variable_types_.push_back(var_of(variable.type));
  return append_value(Value::Kind::Variable, model_.variables, std::move(variable));
}

Slice ExpressionParser::store(std::span<const Value> items) {
  const Slice slice{static_cast<std::uint32_t>(model_.values.size()),
                    static_cast<std::uint32_t>(items.size())};
  for (const Value item : items) model_.values.push_back(item);
  return slice;
}

Value ExpressionParser::store_array(std::span<const Value> items) { return add_array(store(items)); }

Value ExpressionParser::add_array(Slice items) {
  TypeSet types = 0;
  for (const Value item : model_.items(items)) types |= element_type(item);
  array_types_.push_back(types);
  return append_value(Value::Kind::Array, model_.arrays, items);
}

Value ExpressionParser::add_float(double number) {
  return append_value(Value::Kind::Float, model_.floats, number);
}

Value ExpressionParser::add_set(Ranges members) {
  return append_value(Value::Kind::Set, model_.sets, std::move(members));
}

Value ExpressionParser::add_other(const char* description) {
  return append_value(Value::Kind::Other, model_.strings, std::string(description));
}

void ExpressionParser::refuse_large(Value value, std::uint32_t line) const {
  if ((type(value).elements & kLargeType) == 0) return;
  if (value.kind == Value::Kind::Large) throw InputError(out_of_range(model_.strings[value.number]), line);
  for (const Value item : model_.items(value)) refuse_large(item, line);
}

Value ExpressionParser::parse_numbers() {
  const NumberSet set = parse_number_set(lexer_);
  if (!set.too_large.empty())
    return append_value(Value::Kind::Large, model_.strings, std::string(set.too_large));
  if (set.has_floats) return set.lone ? add_float(set.ranges.front().min) : add_other("a set of floats");
  if (!set.lone) return add_set(set.integers());
  const auto number = static_cast<Integer>(set.ranges.front().min);
  return set.has_booleans ? Value{Value::Kind::Bool, static_cast<int>(number)} : model_.add_integer(number);
}

// The rest of `[| 1, 2 | 3, 4 |]`, as one array.
Value ExpressionParser::parse_rows(bool in_annotation, int depth) {
  std::vector<Value> items;
  while (!lexer_.accept(Token::CloseBracket)) parse_list(Token::Bar, items, in_annotation, depth);
  return store_array(items);
}

// The rest of `(1, 2)` or `(a: 1, b: 2)`.
Value ExpressionParser::parse_tuple(int depth) {
  while (lexer_.token() != Token::CloseParen) {
    parse(true, depth);
    if (!lexer_.accept(Token::Comma) && !lexer_.accept(Token::Colon)) break;
  }
  lexer_.expect(Token::CloseParen);
  return add_other("a tuple or record");
}

void ExpressionParser::annotations(std::vector<Value>& items) {
  while (lexer_.accept(Token::ColonColon)) items.push_back(parse(true, 0));
}

Value ExpressionParser::parse(bool in_annotation, int depth) {
  if (depth > kNestingLimit) {
    lexer_.fail("expressions are nested deeper than the limit of " + std::to_string(kNestingLimit) +
                " levels");
  }
  switch (lexer_.token()) {
    case Token::Name:
      return parse_name(in_annotation, depth);
    case Token::Int:
      if (lexer_.before_dots()) return parse_numbers();
      return model_.add_integer(lexer_.expect_integer());
    case Token::LargeInt:
    case Token::Float:
    case Token::Infinity:
    case Token::OpenBrace:
      return parse_numbers();
    case Token::OpenBracket:
      lexer_.advance();
      if (lexer_.accept(Token::Bar)) return parse_rows(in_annotation, depth + 1);
      return add_array(parse_slice(Token::CloseBracket, in_annotation, depth + 1));
    case Token::OpenParen:
      if (!in_annotation) lexer_.unexpected("an expression");
      lexer_.advance();
      return parse_tuple(depth + 1);
    case Token::Absent:
      lexer_.advance();
      return add_other("an absent value");
    case Token::String: {
      const Value value = append_value(Value::Kind::String, model_.strings, lexer_.string());
      lexer_.advance();
      return value;
    }
    default:
      lexer_.unexpected("an expression");
  }
}

void ExpressionParser::parse_list(Token close, std::vector<Value>& items, bool in_annotation, int depth) {
  while (lexer_.token() != close) {
    const Value item = parse(in_annotation, depth);
    items.push_back(item);
    if (!lexer_.accept(Token::Comma)) break;
  }
  lexer_.expect(close);
}

Slice ExpressionParser::parse_slice(Token close, bool in_annotation, int depth) {
  const std::size_t first = open_items_.size();
  parse_list(close, open_items_, in_annotation, depth);
  const Slice slice = store(std::span(open_items_).subspan(first));
  open_items_.resize(first);
  return slice;
}

Value ExpressionParser::parse_name(bool in_annotation, int depth) {
  const std::string_view name = lexer_.text();
  if (name == "true" || name == "false") {
    if (lexer_.before_dots()) return parse_numbers();
    lexer_.advance();
    return {Value::Kind::Bool, name == "true" ? 1 : 0};
  }
  // An outermost annotation is never a declared name, even if one is spelt like it.
  const Value* declared = in_annotation && depth == 0 ? nullptr : names_.find(name);
  const std::uint32_t line = lexer_.line();
  lexer_.advance();
  if (in_annotation && lexer_.accept(Token::OpenParen)) {
    const Slice arguments = parse_slice(Token::CloseParen, true, depth + 1);
    return append_value(Value::Kind::Call, model_.calls, Call{std::string(name), arguments});
  }
  if (declared != nullptr) {
    return lexer_.accept(Token::OpenBracket) ? parse_access(name, *declared, depth) : *declared;
  }
  if (in_annotation) return bare_annotation(name);
  if (lexer_.token() == Token::End) lexer_.unexpected("the rest of the item");
  throw InputError("undefined identifier " + in_quotes(name), line);
}

Value ExpressionParser::parse_access(std::string_view name, Value array, int depth) {
  if (array.kind != Value::Kind::Array) lexer_.fail("type error: " + in_quotes(name) + " is not an array");
  const Value index = parse(false, depth + 1);
  if (index.kind != Value::Kind::Int) lexer_.fail("type error: an array index must be an integer constant");
  const std::span<const Value> items = model_.items(array);
  const Integer place = model_.integer(index);
  if (place < 1 || static_cast<std::size_t>(place) > items.size()) {
    lexer_.fail("the index " + std::to_string(place) + " is outside the range 1.." +
                std::to_string(items.size()) + " of " + in_quotes(name));
  }
  lexer_.expect(Token::CloseBracket);
  return items[place - 1];
}

Value ExpressionParser::bare_annotation(std::string_view name) {
  if (const Value* known = bare_annotations_.find(name)) return *known;
  const Value value = append_value(Value::Kind::Call, model_.calls, Call{std::string(name), {}});
  bare_annotations_.insert(name, value);
  return value;
}

}  // namespace utvpi::detail::flatzinc
