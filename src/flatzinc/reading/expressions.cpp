#include "flatzinc/reading/expressions.hpp"

#include <string>
#include <utility>

#include "flatzinc/ranges.hpp"
#include "flatzinc/reading/limits.hpp"
#include "flatzinc/reading/reader.hpp"

namespace utvpi::detail::flatzinc {
namespace {

template <typename Item>
Value append_value(Value::Kind kind, std::vector<Item>& table, Item item) {
  table.push_back(std::move(item));
  return {kind, static_cast<int>(table.size() - 1)};
}

}  // namespace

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

Ranges ExpressionParser::range_from(int min) {
  lexer_.expect(Token::DotDot);
  const int max = lexer_.expect_integer();
  return min <= max ? Ranges{{min, max}} : Ranges{};
}

Ranges ExpressionParser::set_literal() {
  if (!lexer_.accept(Token::OpenBrace)) return range_from(lexer_.expect_integer());
  std::vector<int> members;
  while (lexer_.token() != Token::CloseBrace) {
    members.push_back(lexer_.expect_integer());
    if (!lexer_.accept(Token::Comma)) break;
  }
  lexer_.expect(Token::CloseBrace);
  return ranges_of(std::move(members));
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
    case Token::Int: {
      const int number = lexer_.expect_integer();
      if (lexer_.token() != Token::DotDot) return {Value::Kind::Int, number};
      return append_value(Value::Kind::Set, model_.sets, range_from(number));
    }
    case Token::OpenBracket:
      lexer_.advance();
      return add_array(parse_slice(Token::CloseBracket, in_annotation, depth + 1));
    case Token::OpenBrace:
      return append_value(Value::Kind::Set, model_.sets, set_literal());
    case Token::Float: {
      const Value value = append_value(Value::Kind::Float, model_.floats, lexer_.real());
      lexer_.advance();
      return value;
    }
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
  if (index.number < 1 || static_cast<std::size_t>(index.number) > items.size()) {
    lexer_.fail("the index " + std::to_string(index.number) + " is outside the range 1.." +
                std::to_string(items.size()) + " of " + in_quotes(name));
  }
  lexer_.expect(Token::CloseBracket);
  return items[index.number - 1];
}

Value ExpressionParser::bare_annotation(std::string_view name) {
  if (const Value* known = bare_annotations_.find(name)) return *known;
  const Value value = append_value(Value::Kind::Call, model_.calls, Call{std::string(name), {}});
  bare_annotations_.insert(name, value);
  return value;
}

}  // namespace utvpi::detail::flatzinc
