// Parses FlatZinc expressions and annotations into a Model's tables.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "flatzinc/model.hpp"
#include "flatzinc/predicates/types.hpp"
#include "flatzinc/reading/lexer.hpp"
#include "flatzinc/reading/name_table.hpp"

namespace utvpi::detail::flatzinc {

class ExpressionParser {
 public:
  ExpressionParser(Lexer& lexer, Model& model) : lexer_(lexer), model_(model) {}

  Value expression() { return parse(false, 0); }
  /// Appends the expressions of a list, up to and including `close`.
  void list(Token close, std::vector<Value>& items) { parse_list(close, items, false, 0); }
  /// Appends the annotations that follow, if any.
  void annotations(std::vector<Value>& items);
  /// An expression as it may stand inside an annotation.
  Value annotation_argument() { return parse(true, 1); }
  /// Throws InputError if the value is or holds a number that only an annotation takes.
  void refuse_large(Value value, std::uint32_t line) const;

  /// False if the name is taken.
  bool define(std::string_view name, Value value) { return names_.insert(name, value); }
  Value add_variable(Variable variable);
  Value add_float(double number);
  Value add_set(Ranges members);
  Slice store(std::span<const Value> items);
  Value store_array(std::span<const Value> items);

  [[nodiscard]] ValueType type(Value value) const {
    if (value.kind == Value::Kind::Array) return {array_types_[value.number], true};
    return {element_type(value), false};
  }

 private:
  Value parse(bool in_annotation, int depth);
  void parse_list(Token close, std::vector<Value>& items, bool in_annotation, int depth);
  Slice parse_slice(Token close, bool in_annotation, int depth);
  Value parse_name(bool in_annotation, int depth);
  Value parse_access(std::string_view name, Value array, int depth);
  Value bare_annotation(std::string_view name);
  Value add_array(Slice items);
  Value parse_numbers();
  Value parse_rows(bool in_annotation, int depth);
  Value parse_tuple(int depth);
  Value add_other(const char* description);
  [[nodiscard]] TypeSet element_type(Value value) const;

  Lexer& lexer_;
  Model& model_;
  NameTable<Value> names_;
  NameTable<Value> bare_annotations_;
  std::vector<TypeSet> array_types_;     // parallel to `Model::arrays`
  std::vector<TypeSet> variable_types_;  // parallel to `Model::variables`, and small enough for the cache
  std::vector<Value> open_items_;        // a stack of the lists being parsed
};

}  // namespace utvpi::detail::flatzinc
